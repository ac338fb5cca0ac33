using System.Text.RegularExpressions;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Samples.Tests;

public sealed partial class DocsTests
{
    private static readonly string Root = SharedFolder.RepositoryRoot;

    private static readonly string[] Pages =
    [
        Path.Combine(Root, "src", "PACKAGE.md"),
        .. Directory.GetFiles(Root, "*.md"),
        .. Directory.GetFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories),
    ];

    [Fact]
    public void All_code_in_the_docs_is_an_excerpt_of_a_sample()
    {
        var samples = Directory.GetDirectories(Path.Combine(Root, "samples"))
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs"))
            .Select(file => Squeeze(File.ReadAllText(file)))
            .ToList();
        var excerpts =
            Pages.SelectMany(page => Code().Matches(File.ReadAllText(page))).Select(match => Squeeze(match.Groups[1].Value)).ToList();
        excerpts.Should().NotBeEmpty().And.AllSatisfy(excerpt => samples.Should().Contain(sample => sample.Contains(excerpt), excerpt));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var broken =
            from page in Pages
            from link in Link().Matches(File.ReadAllText(page))
            let file = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)
            where !Path.Exists(file) || (link.Groups[2].Success && !Anchors(file).Contains(link.Groups[2].Value))
            select $"{Path.GetRelativePath(Root, page)}: {link.Value}";
        string.Join('\n', broken).Should().BeEmpty();
    }

    [Fact]
    public void The_index_links_every_page()
    {
        var docs = Path.Combine(Root, "docs") + Path.DirectorySeparatorChar;
        var index = Path.Combine(docs, "README.md");
        var forContributors = LinkedFrom(Path.Combine(Root, "CONTRIBUTING.md")).Where(IsUnderContributing);
        Pages.Where(page => page.StartsWith(docs, StringComparison.Ordinal))
            .Except([index, .. LinkedFrom(index), .. forContributors])
            .Should().BeEmpty("docs/README.md must link every page");
    }

    [Fact]
    public void Every_CSharp_file_that_a_reader_saves_is_a_whole_sample()
    {
        var files = Pages.SelectMany(page => SavedFile().Matches(File.ReadAllText(page))).ToList();
        files.Should().NotBeEmpty().And.AllSatisfy(file =>
            Directory.GetFiles(Path.Combine(Root, "samples"), file.Groups[1].Value, SearchOption.AllDirectories)
                .Select(sample => Squeeze(File.ReadAllText(sample)))
                .Should().Contain(Squeeze(file.Groups[2].Value)));
    }

    [Fact]
    public void The_packages_README_has_no_relative_link_since_a_feed_cannot_follow_one() =>
        Link().Matches(File.ReadAllText(Path.Combine(Root, "src", "PACKAGE.md"))).Should().BeEmpty();

    [Fact]
    public void No_users_page_mentions_the_folder_beside_the_checkout() => Pages
        .Where(page => !IsUnderContributing(page) && Path.GetFileName(page) != "CONTRIBUTING.md")
        .Where(page => File.ReadAllText(page).Contains("../shared", StringComparison.Ordinal))
        .Should().BeEmpty("users do not have ../shared");

    private static bool IsUnderContributing(string page) => Path.GetDirectoryName(page) == Path.Combine(Root, "docs", "contributing");

    private static IEnumerable<string> LinkedFrom(string page) =>
        Link().Matches(File.ReadAllText(page)).Select(link => Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!));

    private static string Squeeze(string code) => string.Join(' ', code.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
        .Select(heading => string.Concat(heading.TrimStart('#', ' ').Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-'))
            .Replace(' ', '-').ToLowerInvariant());

    [GeneratedRegex(@"```(?:csharp|cs|c#)\s(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Code();

    [GeneratedRegex(@"(\w+\.cs)`:\s+```csharp\s(.*?)```", RegexOptions.Singleline)]
    private static partial Regex SavedFile();

    [GeneratedRegex(@"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)")]
    private static partial Regex Link();
}
