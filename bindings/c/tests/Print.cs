// Print GENERATOR prints the level of seed 7 at 40x22 with 12 gold, through examples/Pcgrl.cs.

using System;
using System.IO;
using System.Linq;

static class Print
{
    static int Main(string[] words)
    {
        using (var generator = new Pcgrl.Generator(File.ReadAllBytes(words[0])))
        {
            var level = generator.Generate(7, ("size", "40x22"), ("target", "gold=12"));
            for (int y = 0; y < level.Height; y++)
                Console.WriteLine(string.Concat(level.Tiles.Skip(y * level.Width).Take(level.Width).Select(tile => generator.Legend[tile])));
            try
            {
                generator.Generate(7, ("budget", "1"));
            }
            catch (Pcgrl.PcgrlException error)
            {
                return error.Status == 9 && error.Message.Contains("budget") && level.Solution.Any(move => move > 0) && level.Guarantee == "beatable" ? 0 : 1;
            }
            return 1;
        }
    }
}
