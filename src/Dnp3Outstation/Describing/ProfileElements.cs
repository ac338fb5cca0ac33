using System.Globalization;
using System.Text;
using System.Xml.Linq;

namespace Dnp3Outstation.Describing;

/// <summary>The schema's building blocks. Elements are made without a namespace, and get the document's at the end.</summary>
internal static class ProfileElements
{
    private static readonly string[] Numbers = ["none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];

    public static string Word(int number) => Numbers[number];

    public static XElement? If(bool condition, string name, params object?[] content) => condition ? new(name, content) : null;

    /// <summary>Null for no text. Characters that XML cannot hold are escaped, and half a surrogate pair is replaced.</summary>
    public static XElement? Text(string name, string? text) => string.IsNullOrEmpty(text)
        ? null
        : new(name, Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(PlainText.Escape(text))).Replace('\uFFFE', '?').Replace('\uFFFF', '?'));

    public static string Number(double value) => value.ToString("G12", CultureInfo.InvariantCulture);

    public static XElement Setting(string name, params object?[] current) => new(name, new XElement("currentValue", current));

    public static XElement Choice(string name, string chosen) => Setting(name, new XElement(chosen));

    public static XElement Value(string name, long value) => Setting(name, new XElement("value", value));

    public static XElement Milliseconds(string name, TimeSpan time) => Value(name, (long)Math.Ceiling(time.TotalMilliseconds));

    public static XElement Explained(string name, string explanation) => new(name, new XElement("explanation", explanation));
}
