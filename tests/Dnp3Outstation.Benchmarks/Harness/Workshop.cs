using System.ComponentModel;
using System.Diagnostics;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>What the benchmarks share: the options, a temporary folder, the tools and the C programs.</summary>
internal sealed class Workshop(RunOptions options) : IDisposable
{
    private static readonly DirectoryInfo Output = new(AppContext.BaseDirectory);
    private static readonly string Repository = Path.GetFullPath("../../../../..", Output.FullName);
    private static readonly string ToolProject = Path.Combine(Repository, "src/Dnp3Outstation.Tool");

    private readonly string _folder = Directory.CreateTempSubdirectory("dnp3-benchmarks-").FullName;
    private int _files;

    public static string Configuration => Output.Parent!.Name;

    public static string JitTool { get; } = Path.Combine(ToolProject, "bin", Configuration, Output.Name, "dnp3-outstation");

    public static string Embedding { get; } = Path.Combine(Output.FullName, "Dnp3Outstation.Benchmarks");

    public RunOptions Options => options;

    public string? NativeTool { get; private set; }

    /// <summary>The tool of the benchmarks that take only one.</summary>
    public string Tool => NativeTool ?? JitTool;

    public string ToolName => NativeTool is null ? "JIT tool" : "Native tool";

    /// <summary>Reasons to distrust figures that were printed all the same. Any of them fails the run at its end.</summary>
    public List<string> Shortfalls { get; } = [];

    public void Prepare()
    {
        foreach (var source in Directory.GetFiles(Path.Combine(Output.FullName, "C"), "*.c"))
        {
            var program = Program(Path.GetFileNameWithoutExtension(source));
            Run("the floors need a C compiler, such as gcc or clang", "cc", "-O2", "-o", program, source);
        }

        NativeTool = options.Native switch
        {
            null => Publish(),
            "none" => null,
            var path => File.Exists(path) ? Path.GetFullPath(path) : throw new ArgumentException($"--native {path} is not a file."),
        };
    }

    public string Program(string name) => Path.Combine(_folder, name);

    /// <summary>A path in the temporary folder that has not been given out before.</summary>
    public string NewPath(string name) => Path.Combine(_folder, $"{Interlocked.Increment(ref _files)}-{name}");

    public string Write(string name, params IEnumerable<string> lines)
    {
        var path = NewPath(name);
        File.WriteAllLines(path, lines);
        return path;
    }

    public string Write(string name, byte[] octets)
    {
        var path = NewPath(name);
        File.WriteAllBytes(path, octets);
        return path;
    }

    public void Dispose()
    {
        Child.EndAll();
        if (Directory.Exists(_folder))
        {
            Directory.Delete(_folder, recursive: true);
        }
    }

    private static string Publish()
    {
        Console.Error.WriteLine("Publishing the native tool takes some minutes. Give --native PATH to use one that you have.");
        var folder = Path.Combine(Repository, "artifacts/native");
        string[] arguments = ["publish", ToolProject, "--use-current-runtime", "-p:PublishAot=true", "-o", folder];
        Run("give --native PATH, or --native none", "dotnet", arguments);
        return Path.Combine(folder, "dnp3-outstation");
    }

    private static void Run(string advice, string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
            var output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            BenchmarkException.Unless(process.ExitCode == 0, $"{program} {string.Join(' ', arguments)} failed: {advice}.\n{output}");
        }
        catch (Win32Exception)
        {
            throw new BenchmarkException($"{program} is not on the PATH: {advice}.");
        }
    }
}
