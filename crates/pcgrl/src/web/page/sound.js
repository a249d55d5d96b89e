// Short tunes for what happens.

/** The semitones from A of each note, and the seconds between them. */
const TUNES = {
  take: [[14, 19], 0.06],
  jump: [[-9, -2], 0.04],
  knock: [[-5, -12], 0.05],
  dig: [[-22, -26], 0.05],
  won: [[3, 7, 10, 15, 19], 0.09],
  lost: [[-2, -6, -11, -17], 0.09],
};
const LOUDNESS = 0.06;

export const sound = { isOn: true };
let speaker;

export function playTune(name) {
  // A browser is silent until the visitor has done something.
  if (!sound.isOn || !navigator.userActivation?.hasBeenActive) return;
  speaker ??= new AudioContext();
  if (speaker.state === "suspended") speaker.resume();
  const [notes, beat] = TUNES[name];
  notes.forEach((note, at) => {
    const [tone, gain] = [new OscillatorNode(speaker, { type: "triangle", frequency: 440 * 2 ** (note / 12) }), new GainNode(speaker)];
    const start = speaker.currentTime + at * beat;
    gain.gain.setValueAtTime(LOUDNESS, start).exponentialRampToValueAtTime(LOUDNESS / 50, start + 3 * beat);
    tone.connect(gain).connect(speaker.destination);
    tone.start(start);
    tone.stop(start + 3 * beat);
  });
}
