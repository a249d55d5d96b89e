// What bindings/c/tests/levels.c prints, from the package. Node.js and Chromium both run it.

export function levelsOf(generator, count, request) {
  const all = [];
  for (let number = 0, after; number < count; number++) {
    const start = performance.now();
    const level = generator.generate(request.endless ? 0 : number, { ...request, after });
    all.push({ ...level, tiles: [...level.tiles], skins: [...level.skins], ms: performance.now() - start });
    after = request.endless ? level : undefined;
  }
  return all;
}
