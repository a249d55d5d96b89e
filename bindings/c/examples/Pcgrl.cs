// pcgrl from C#, for Unity and for Godot's .NET build. docs/engines.md says where this file goes.

using System;
using System.Runtime.InteropServices;
using System.Text;

namespace Pcgrl
{
    public sealed class PcgrlException : Exception
    {
        /// <summary>A pcgrl_status.</summary>
        public readonly int Status;

        internal PcgrlException(int status, string message) : base(message) { Status = status; }
    }

    public sealed class Level
    {
        public int Width, Height;
        /// <summary>Row by row from the top left. Generator.Legend has the character of each.</summary>
        public byte[] Tiles;
        /// <summary>Each is a pcgrl_move. It is null if no solution is known.</summary>
        public byte[] Solution;
        /// <summary>What was proved of it, such as "beatable". It is null if nothing was.</summary>
        public string Guarantee;
    }

    /// <summary>Threads can share one.</summary>
    public sealed class Generator : SafeHandle
    {
#if UNITY_IOS && !UNITY_EDITOR
        // iOS links the static library, libpcgrl.a, into the game itself.
        const string Library = "__Internal";
#else
        const string Library = "pcgrl";
#endif
        const CallingConvention C = CallingConvention.Cdecl;
        const int NotFound = 11;

        public readonly string[] Legend;

#if GODOT
        // Godot loads a game's assembly from memory, so .NET knows of no folder to look for the library in.
        static Generator()
        {
            string file = OperatingSystem.IsWindows() ? "pcgrl.dll" : OperatingSystem.IsMacOS() ? "libpcgrl.dylib" : "libpcgrl.so";
            NativeLibrary.SetDllImportResolver(typeof(Generator).Assembly, (name, assembly, searchPath) =>
            {
                if (name != Library) return IntPtr.Zero;
                // An exported game has it beside its assembly, and the editor in the project's folder.
                foreach (string folder in new[] { AppContext.BaseDirectory, Godot.ProjectSettings.GlobalizePath("res://") })
                    if (NativeLibrary.TryLoad(System.IO.Path.Combine(folder, file), out IntPtr library)) return library;
                return IntPtr.Zero;
            });
        }
#endif

        public Generator(byte[] file) : base(IntPtr.Zero, true)
        {
            Check(pcgrl_generator_load(file, (UIntPtr)file.Length, out handle));
            var points = new int[256];
            Check(pcgrl_generator_legend(this, points, (UIntPtr)points.Length, out var count));
            Array.Resize(ref points, (int)count);
            Legend = Array.ConvertAll(points, char.ConvertFromUtf32);
        }

        /// <summary>Each part is a name and a value that pcgrl_request_set takes, such as ("size", "48x22").</summary>
        public Level Generate(ulong seed, params (string Name, string Value)[] parts)
        {
            IntPtr request = IntPtr.Zero, made = IntPtr.Zero;
            try
            {
                Check(pcgrl_request_new(this, out request));
                foreach (var part in parts) Check(pcgrl_request_set(request, Text(part.Name), Text(part.Value)));
                Check(pcgrl_generate(this, request, seed, out made));
                Check(pcgrl_level_size(made, out var width, out var height));
                var level = new Level { Width = (int)width, Height = (int)height, Tiles = new byte[(int)width * (int)height] };
                Check(pcgrl_level_tiles(made, level.Tiles, (UIntPtr)level.Tiles.Length, out var length));
                var name = new byte[32];
                int status = pcgrl_level_guarantee(made, name, (UIntPtr)name.Length, out length);
                if (status != NotFound)
                {
                    Check(status);
                    level.Guarantee = Encoding.UTF8.GetString(name).TrimEnd('\0');
                }
                status = pcgrl_level_solution(made, null, UIntPtr.Zero, out length);
                if (status == NotFound) return level;
                Check(status);
                level.Solution = new byte[(int)length];
                Check(pcgrl_level_solution(made, level.Solution, length, out length));
                return level;
            }
            finally
            {
                pcgrl_level_free(made);
                pcgrl_request_free(request);
            }
        }

        public override bool IsInvalid => handle == IntPtr.Zero;

        protected override bool ReleaseHandle()
        {
            pcgrl_generator_free(handle);
            return true;
        }

        static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + "\0");

        static void Check(int status)
        {
            if (status == 0) return;
            IntPtr message = pcgrl_last_error();
            int length = 0;
            while (Marshal.ReadByte(message, length) != 0) length++;
            var bytes = new byte[length];
            Marshal.Copy(message, bytes, 0, length);
            throw new PcgrlException(status, Encoding.UTF8.GetString(bytes));
        }

        [DllImport(Library, CallingConvention = C)] static extern IntPtr pcgrl_last_error();
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_generator_load(byte[] bytes, UIntPtr length, out IntPtr generator);
        [DllImport(Library, CallingConvention = C)] static extern void pcgrl_generator_free(IntPtr generator);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_generator_legend(Generator generator, [Out] int[] buffer, UIntPtr capacity, out UIntPtr length);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_request_new(Generator generator, out IntPtr request);
        [DllImport(Library, CallingConvention = C)] static extern void pcgrl_request_free(IntPtr request);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_request_set(IntPtr request, byte[] name, byte[] value);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_generate(Generator generator, IntPtr request, ulong seed, out IntPtr level);
        [DllImport(Library, CallingConvention = C)] static extern void pcgrl_level_free(IntPtr level);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_level_size(IntPtr level, out UIntPtr width, out UIntPtr height);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_level_tiles(IntPtr level, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr length);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_level_guarantee(IntPtr level, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr length);
        [DllImport(Library, CallingConvention = C)] static extern int pcgrl_level_solution(IntPtr level, [Out] byte[] buffer, UIntPtr capacity, out UIntPtr length);
    }
}
