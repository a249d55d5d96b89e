// Godot ASSEMBLY GENERATOR loads an assembly from memory, as Godot loads a game's, and runs its Main.
// Built with GODOT defined, this file is instead the one call of Godot's that Pcgrl.cs makes.

#if GODOT
namespace Godot
{
    static class ProjectSettings
    {
        public static string GlobalizePath(string path) => path.Replace("res://", System.Environment.GetEnvironmentVariable("GODOT_PROJECT"));
    }
}
#else
static class Loader
{
    static int Main(string[] words)
    {
        using var assembly = System.IO.File.OpenRead(words[0]);
        var game = new System.Runtime.Loader.AssemblyLoadContext("game", true).LoadFromStream(assembly);
        return (int)game.EntryPoint.Invoke(null, new object[] { words[1..] });
    }
}
#endif
