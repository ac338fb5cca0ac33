using Xunit;

namespace Dnp3Outstation.TestKit;

/// <summary>Finds the checkout, and other people's captures and point lists, which are kept in a folder beside it.</summary>
public static class SharedFolder
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>The path of a shared file or folder. Skips the calling test when it is not there.</summary>
    public static string Require(string relativePath)
    {
        var path = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"../shared/{relativePath} is not there");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Dnp3Outstation.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests are not running inside the checkout.");
        }

        return folder.FullName;
    }
}
