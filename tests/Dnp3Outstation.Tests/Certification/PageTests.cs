using System.Text.RegularExpressions;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.TestKit.Devices;

namespace Dnp3Outstation.Tests.Certification;

public sealed partial class PageTests
{
    [Fact]
    public void The_page_lists_every_test_that_is_named_after_a_section()
    {
        // The sections on TCP and UDP are tested in another project, so the names come from the source.
        var rows =
            from path in Directory.EnumerateFiles(Path.Combine(SharedFolder.RepositoryRoot, "tests"), "*.cs", SearchOption.AllDirectories)
            from Match test in SectionTest().Matches(File.ReadAllText(path))
            let section = test.Groups["section"].Value.Replace("_test_", ", test ").Replace("_to_", " to ").Replace('_', '.')
            let words = test.Groups["words"].Value.Replace('_', ' ')
            orderby string.Concat(Number().Matches(section).Select(number => number.Value.PadLeft(2, '0'))).PadRight(12, '0'), words
            select $"{section} | {char.ToUpperInvariant(words[0])}{words[1..]} | `{Path.GetFileNameWithoutExtension(path)}`";
        DevicePage.CheckPart("contributing/protocol-tests.md", "sections", DevicePage.Table("Section | Test | Class", rows));
    }

    [GeneratedRegex(@"Task Section_(?<section>\d+(_(test_|to_)?\d+)*)_(?<words>\w+)\(")]
    private static partial Regex SectionTest();

    [GeneratedRegex(@"\d+")]
    private static partial Regex Number();
}
