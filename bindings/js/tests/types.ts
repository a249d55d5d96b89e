// It compiles only if the installed package has its types.

import { type Level, loadGenerator, PcgrlError } from "pcgrl";

const generator = await loadGenerator(new URL("caves.pcgrl", import.meta.url));
const level: Level = generator.generate(7n, { size: "48x22", targets: { gold: 12, enemies: [1, 3] } });
generator.generate(7, { after: level, watch: ({ steps }) => steps < 100 });
// @ts-expect-error There is no such guarantee.
generator.generate(7, { guarantee: "fun" });
export const isLate = (error: unknown): boolean => error instanceof PcgrlError && error.code === "cancelled";
