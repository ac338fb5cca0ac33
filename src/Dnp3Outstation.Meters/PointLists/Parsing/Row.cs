using System.Globalization;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>A row's cells by their meaning. A cell that is blank or cannot be read gives null; the latter is reported.</summary>
internal sealed class Row(Line line, Layout layout, Numbers numbers, Report report)
{
    private readonly int _earlierProblems = report.ProblemCount;

    public int Number => line.Number;

    public PointListOptions Options => report.Options;

    public bool HasFailed => report.ProblemCount > _earlierProblems;

    public string Name => layout.NamePlaces.Select(place => line[place]).FirstOrDefault(name => name.Length > 0) ?? "";

    public IEnumerable<string> SpareAddresses => layout.SpareAddresses(line);

    /// <summary>The cell's text; empty also for a dash, "n/a" and the like.</summary>
    public string this[Column column] => Raw(column) is var text && Cell.IsNothing(text) ? "" : text;

    public string Raw(Column column) => column == Column.Text ? line[layout.Place(column)] : Cell.Narrow(line[layout.Place(column)]);

    public bool Has(Column column) => this[column].Length > 0;

    public void Fail(Column column, string message) => report.Fail(Number, layout.Heading(column), message);

    /// <summary>Reports the cell's text, followed by what is wrong with it.</summary>
    public void Refuse(Column column, string message) => Fail(column, $"{Cell.Quote(Raw(column))} {message}");

    public void Note(Column column, string message) => report.Note(Number, layout.Heading(column), message);

    public T? Choice<T>(Column column, Vocabulary<T> words)
        where T : struct
    {
        var value = Has(column) ? words.Find(this[column]) : null;
        if (value is null && Has(column))
        {
            Refuse(column, $"is not understood. Write {words.Advice}.");
        }

        return value;
    }

    public double? Real(Column column) => Has(column) ? Real(column, this[column]) : null;

    /// <summary>Reads a number that is a part of the cell.</summary>
    public double? Real(Column column, string text)
    {
        var value = numbers.Parse(text, out var ambiguous);
        if (value is null)
        {
            const string Option = nameof(Options.DecimalComma);
            Refuse(column, ambiguous
                ? "could have a decimal mark or a mark between thousands. "
                    + $"Write it without the mark, or give {Options.Spell(Option, "true")} or false."
                : "is not a number. Write one such as 10 or 0.5.");
        }

        return value;
    }

    public int? Whole(Column column, int lowest, int highest) => Has(column) ? Whole(column, this[column], lowest, highest) : null;

    /// <summary>Reads a whole number, in decimal or with 0x, that is a part of the cell.</summary>
    public int? Whole(Column column, string text, int lowest, int highest)
    {
        var value = text is ['0', 'x' or 'X', .. var digits] ? Hex(digits) : Numbers.IsNumber(text) ? Real(column, text) : double.NaN;
        if (value is not { } number)
        {
            return null;
        }

        if (double.IsInteger(number) && number >= lowest && number <= highest)
        {
            return (int)number;
        }

        Refuse(column, $"is not allowed. Write a whole number from {lowest} to {highest}.");
        return null;
    }

    private static double Hex(string digits) =>
        uint.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out var value) ? value : double.NaN;
}
