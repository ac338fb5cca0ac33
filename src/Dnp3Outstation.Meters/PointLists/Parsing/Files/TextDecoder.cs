using System.Text;
using System.Text.Unicode;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Finds a file's encoding and decodes it.</summary>
internal static class TextDecoder
{
    private const int WesternEurope = 1252;

    public static string Decode(ReadOnlySpan<byte> content, Report report)
    {
        if (content.Length > report.Options.MaxBytes)
        {
            throw report.Fatal(ListFile.TooLarge("The list", report.Options));
        }

        if (ListFile.IsZip(content) || content is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw report.Fatal("This is a workbook or an archive, not text. Save the sheet as CSV.");
        }

        var encoding = Unicode(content) ?? Legacy(report);
        var text = encoding.GetString(content).TrimStart('\uFEFF').TrimEnd('\x1A', '\0');
        if (text.IndexOf('\0', StringComparison.Ordinal) is >= 0 and var zero)
        {
            var line = text.AsSpan(0, zero).Count('\n') + 1;
            throw report.Fatal($"Line {line} has a NUL character, so the file is damaged or is not text. Save the list again as CSV.");
        }

        if (text.Contains('\uFFFD', StringComparison.Ordinal))
        {
            report.Note(0, "", $"Some characters are not valid {encoding.WebName}. Save the list again as UTF-8.");
        }

        return text;
    }

    // The provider is asked directly, because registering it would change the whole process.
    public static Encoding? Find(int codePage) => codePage is < 1 or > ushort.MaxValue ? null
        : CodePagesEncodingProvider.Instance.GetEncoding(codePage)
            ?? Array.Find(Encoding.GetEncodings(), known => known.CodePage == codePage)?.GetEncoding();

    public static Encoding? Unicode(ReadOnlySpan<byte> content) => content switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,

        // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
        _ when content.TrimEnd((byte)0).Count((byte)0) > content.Length / 8 =>
            content.IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode,
        _ => Utf8.IsValid(content) ? Encoding.UTF8 : null,
    };

    private static Encoding Legacy(Report report)
    {
        var options = report.Options;
        if (options.CodePage is null)
        {
            report.Note(0, "", $"The file is not Unicode, and is read in code page {WesternEurope}. "
                + $"If names look wrong, save it as UTF-8 or give {options.Spell(nameof(options.CodePage), "N")}.");
        }

        return Find(options.CodePage ?? WesternEurope)!;
    }
}
