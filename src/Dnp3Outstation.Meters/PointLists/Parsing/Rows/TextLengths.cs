namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Settles whether the 6 of <c>string[6]</c> counts registers or characters, by where the next value of the map starts.</summary>
internal sealed class TextLengths(Layout layout)
{
    private readonly Lazy<bool?> _inCharacters = new(() => Evidence(layout));

    public int InRegisters(Row row, int count)
    {
        const string Option = nameof(row.Options.TextInCharacters);
        var inCharacters = row.Options.TextInCharacters ?? _inCharacters.Value;
        if (inCharacters is null)
        {
            row.Doubt(Column.DataType,
                $"{Cell.Quote(row[Column.DataType])} is read as that many registers, but the addresses do not confirm that. For characters "
                + $"give {row.Spell(Option, "true")} or, for registers, {row.Spell(Option, "false")}");
        }

        return inCharacters == true ? (count + 1) / 2 : count;
    }

    private static bool? Evidence(Layout layout)
    {
        int? AddressOf(Line line) => AddressReader.FirstNumber(layout.Text(line, Column.Address), layout.Label(Column.Address));
        var (registers, characters) = (0, 0);
        foreach (var (line, next) in layout.Lines.Zip(layout.Lines.Skip(1)))
        {
            if (DataType.Parse(layout.Text(line, Column.DataType))?.TextLength is > 1 and var count)
            {
                var room = AddressOf(next) - AddressOf(line);
                registers += room == count ? 1 : 0;
                characters += room == (count + 1) / 2 ? 1 : 0;
            }
        }

        return registers > 2 * characters ? false : characters > 2 * registers ? true : null;
    }
}
