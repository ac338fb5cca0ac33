using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>Programs that some tests need. Without one a test is skipped, except in CI, where it fails.</summary>
public static class OutsideProgram
{
    /// <summary>The full path of a program on the PATH.</summary>
    public static string Require(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        RequireThat(path is not null, name);
        return path!;
    }

    public static void RequireThat(bool installed, string what)
    {
        Assert.False(!installed && Environment.GetEnvironmentVariable("CI") == "true", $"{what} must be installed in CI");
        Assert.SkipUnless(installed, $"{what} is not installed");
    }
}
