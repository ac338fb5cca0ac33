using System.Text.RegularExpressions;
using Dnp3Outstation.TestKit;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dnp3Outstation.Samples.Tests;

/// <summary>Holds the source to the order of folders that the architecture page gives.</summary>
public sealed partial class FolderOrderTests
{
    private const string OwnFolder = ".";

    // The architecture page gives the reason.
    private const string Exempt = "Files/FileTransferOptions.cs";

    [Theory]
    [InlineData("Dnp3Outstation")]
    [InlineData("Dnp3Outstation.Meters")]
    [InlineData("Dnp3Outstation.Gateway")]
    public void A_folder_uses_only_the_folders_above_it(string package)
    {
        var root = Path.Combine(SharedFolder.RepositoryRoot, "src", package);
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(path => FolderOf(path) is not ("bin" or "obj"))
            .ToDictionary(path => path, path => File.ReadAllText(Path.Combine(root, path)));
        var rows = RowsOf(package);

        rows.Keys.Except([OwnFolder]).Should()
            .BeEquivalentTo(files.Keys.Select(FolderOf).Except([OwnFolder]), "docs/architecture.md must list every folder");
        string.Join('\n', UsesOfLowerFolders(files, rows)).Should().BeEmpty();
    }

    [Theory]
    [InlineData("class Upper { Lower? Field; }", "Lower")]
    [InlineData("class Upper { object Make() => new Lower(); }", "Lower")]
    [InlineData("class Upper { int Read() => Lower.Number; }", "Lower")]
    [InlineData("class Upper { void Call() => this.Extend(); }", "Extend")]
    [InlineData("class Upper { int Lower => 1; int Read() => Lower; }", null)]
    public void A_use_of_a_lower_folder_is_found_by_its_meaning_and_not_its_spelling(string upper, string? found)
    {
        var files = new Dictionary<string, string>
        {
            ["A/Deep/Upper.cs"] = upper,
            ["B/Lower.cs"] = "class Lower { public const int Number = 1; } static class More { public static void Extend(this Upper u) {} }",
        };

        var uses = UsesOfLowerFolders(files, new() { ["A"] = 0, ["B"] = 1 });

        uses.FirstOrDefault().Should().Be(found is null ? null : $"A/Deep/Upper.cs uses {found} of B/Lower.cs");
    }

    private static IEnumerable<string> UsesOfLowerFolders(Dictionary<string, string> files, Dictionary<string, int> rows)
    {
        var trees = files.Select(file => CSharpSyntaxTree.ParseText(file.Value, path: file.Key)).ToList();
        var compilation = CSharpCompilation.Create(null, trees, [MetadataReference.CreateFromFile(typeof(object).Assembly.Location)]);
        var declared = compilation.GetSymbolsWithName(_ => true)
            .Where(symbol => symbol is INamedTypeSymbol or IMethodSymbol { IsExtensionMethod: true })
            .ToLookup(symbol => symbol.Name);
        bool IsBelow(ISymbol symbol, int row) =>
            symbol.Locations.All(place => place.SourceTree is { } tree && rows.GetValueOrDefault(FolderOf(tree.FilePath)) > row);

        // Binding is slow, so only a name that a lower folder declares is bound.
        return (
            from tree in trees
            where tree.FilePath != Exempt && rows.ContainsKey(FolderOf(tree.FilePath))
            let row = rows[FolderOf(tree.FilePath)]
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where declared[name.Identifier.Text].Any(symbol => IsBelow(symbol, row))
            let used = model.GetSymbolInfo(name).Symbol
            where used is not (null or INamespaceSymbol) && IsBelow(used, row)
            select $"{tree.FilePath} uses {name.Identifier.Text} of {used.Locations[0].SourceTree!.FilePath}").Distinct();
    }

    private static Dictionary<string, int> RowsOf(string package) =>
        File.ReadLines(Path.Combine(SharedFolder.RepositoryRoot, "docs", "architecture.md"))
            .SkipWhile(line => line != $"### Folders of {package}")
            .SkipWhile(line => !line.StartsWith('|'))
            .TakeWhile(line => line.StartsWith('|'))
            .SelectMany((line, row) => Quoted().Matches(line.Split('|')[1]).Select(folder => (folder.Groups[1].Value, row)))
            .ToDictionary();

    private static string FolderOf(string path) => path.Split('/') is [var folder, _, ..] ? folder : OwnFolder;

    [GeneratedRegex("`([^`]+)`")]
    private static partial Regex Quoted();
}
