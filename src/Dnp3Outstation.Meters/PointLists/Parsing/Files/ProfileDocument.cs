using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Opens a Device Profile XML document, of any version. Nothing outside the file is ever read.</summary>
internal static partial class ProfileDocument
{
    private const string Root = "DNP3DeviceProfileDocument";
    private const int MostDepth = 64;

    /// <summary>The options for decoding a file that is not Unicode: the encoding that its XML declaration names, if any.</summary>
    public static PointListOptions WithDeclaredEncoding(ReadOnlySpan<byte> content, PointListOptions options)
    {
        var name = Declaration().Match(Encoding.Latin1.GetString(content[..Math.Min(content.Length, 200)])).Groups[1].Value;
        var page = name.Equals("iso-8859-1", StringComparison.OrdinalIgnoreCase) ? Encoding.Latin1.CodePage
            : name.Length > 0 ? CodePagesEncodingProvider.Instance.GetEncoding(name)?.CodePage
            : null;
        return options.CodePage is null && page is not null ? options with { CodePage = page } : options;
    }

    /// <summary>Whether text is XML. A table may start with a title such as "&lt;draft&gt;", so a bracket is not enough.</summary>
    public static bool IsXml(string text) => Start().IsMatch(text.AsSpan(0, Math.Min(text.Length, 1000)));

    /// <summary>The document's <c>referenceDevice</c>.</summary>
    public static XElement Open(string text, Report report)
    {
        // The declaration must come first, and the blank lines before it still count.
        var body = text.TrimStart();
        var declarationEnd = body.StartsWith("<?xml ", StringComparison.Ordinal) ? body.IndexOf("?>", StringComparison.Ordinal) + 2 : 0;
        text = body.Insert(declarationEnd, new('\n', text.AsSpan(0, text.Length - body.Length).Count('\n')));
        XElement root;
        try
        {
            using (var scout = Reader(text))
            {
                while (scout.Read())
                {
                    if (scout.Depth > MostDepth)
                    {
                        throw report.Fatal($"The XML is nested more than {MostDepth} deep, so it is not a Device Profile.");
                    }
                }
            }

            using var reader = Reader(text);
            root = XElement.Load(reader, LoadOptions.SetLineInfo);
        }
        catch (XmlException error)
        {
            throw report.Fatal(error.LineNumber == 0 && text.Contains("<!DOCTYPE", StringComparison.Ordinal)
                ? "The XML has a DOCTYPE, which a Device Profile does not need and which is never read. Remove it."
                : $"The XML is damaged: {error.Message}");
        }

        if (root.Name.LocalName != Root)
        {
            throw report.Fatal(
                $"This is XML, but not a DNP3 Device Profile: it starts with {Cell.Quote(root.Name.LocalName)}, not '{Root}'.");
        }

        if (root.Children("auxiliaryInfo").Any())
        {
            report.Note(0, "", "Only the reference device is read, and not the further views under 'auxiliaryInfo'.");
        }

        return root.Children("referenceDevice").ToList() is [var device]
            ? device
            : throw report.Fatal("The Device Profile must have one 'referenceDevice'.");
    }

    /// <summary>Each version has a namespace of its own, and some writers use capitals.</summary>
    public static IEnumerable<XElement> Children(this XElement? parent, string name) =>
        parent?.Elements().Where(child => child.Name.LocalName.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? [];

    public static XElement? Child(this XElement? parent, string name) => parent.Children(name).FirstOrDefault();

    public static int Line(this XElement element) => ((IXmlLineInfo)element).LineNumber;

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    private static XmlReader Reader(string text) => XmlReader.Create(
        new StringReader(text),
        new() { DtdProcessing = DtdProcessing.Prohibit, XmlResolver = null, IgnoreComments = true, CloseInput = true });

    [GeneratedRegex(@"^\s*<(\?xml|!--|!DOCTYPE|(\w+:)?DNP3DeviceProfile|[\w:]+\s+xmlns)")]
    private static partial Regex Start();

    [GeneratedRegex(@"^\s*<\?xml[^>]*encoding\s*=\s*[""']([\w-]+)")]
    private static partial Regex Declaration();
}
