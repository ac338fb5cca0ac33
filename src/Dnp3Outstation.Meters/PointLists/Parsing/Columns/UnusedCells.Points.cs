using System.Text.RegularExpressions;

namespace Dnp3Outstation.Meters.PointLists.Parsing;

// Cells that may say which point a row is, or that repeat a column that is used.
internal sealed partial class UnusedCells
{
    // With no index, points are numbered in the order of their rows, and a master that goes by the list would operate another breaker.
    private void JudgeIndices(int rowCount)
    {
        if (_layout.Has(Column.Index) || !(_layout.Has(Column.Type) || _layout.Has(Column.Group)) || 2 * _entries.Count <= rowCount)
        {
            return;
        }

        var numbered = _entries.ConvertAll(entry => (Entry: entry, Index: Roster.IndexIn(entry.Text, entry.Point.Type)));
        var isNamed = NumberHeading().IsMatch(_key) || _entries.TrueForAll(entry => char.IsLetter(entry.Text[0]));

        // 1, 2, 3 down the list only counts its rows. On a sheet of outputs it may be their indices as well.
        var countsRows = numbered[0].Index is 0 or 1 && numbered.Select((each, n) => each.Index - n).Distinct().Count() == 1
            && !_entries.TrueForAll(entry => entry.IsOutput && entry.Point.Type == _entries[0].Point.Type);
        if (countsRows || numbered.Exists(each => each.Index is null)
            || numbered.DistinctBy(each => (each.Entry.Point.Type, each.Index)).Count() < numbered.Count
            || !(isNamed || (!_layout.Has(Column.Address) && !Harmless().IsMatch(_key) && numbered.Exists(each => each.Index == 0))))
        {
            return;
        }

        // Terminals and records are seldom counted from 0.
        var moved = numbered.FindAll(each => each.Index != each.Entry.Point.Index).ConvertAll(each => each.Entry);
        var isCertain = isNamed && !_layout.Has(Column.Address) && numbered.Exists(each => each.Index == 0)
            && moved.Exists(entry => entry.IsOutput);
        moved.ForEach(entry => Object(entry, isCertain, "may be the index of a point that is numbered by its row", "index"));
    }

    private void JudgeRivals()
    {
        if (_layout.Outranked(_place) is not { } column || _layout.IsSet(column))
        {
            return;
        }

        foreach (var entry in _entries.Where(entry => entry.Row.Has(column) && !entry.Row.IsSet(column)))
        {
            var differs = column switch
            {
                Column.Type => PointWords.Types.Find(entry.Text) is { } type && type != entry.Point.Type,
                Column.Access => RegisterWords.Accesses.Find(entry.Text) == Access.Read && entry.Point.Source is { Writable: true },
                Column.Index => entry.Number is { } index && index != entry.Point.Index
                    && !Cell.Key(_layout.Heading(column)).StartsWith("dnp", StringComparison.Ordinal),
                Column.Bit or Column.Divisor => entry.Number is { } said && said != entry.Row.Numbers.Parse(entry.Row[column], out _),
                _ => false,
            };

            // A second type or number may be the one that another system uses.
            if (differs)
            {
                Object(entry, column is not (Column.Type or Column.Index), $"disagrees with column {Cell.Quote(_layout.Heading(column))}",
                    ColumnNames.Of(column));
            }
        }
    }

    [GeneratedRegex("^(point|pt|pnt|object|obj|punkt)?(no|nr|num|number|nummer|numero|id|ref|ad+r|ad+resse?)?$|^ioa$")]
    private static partial Regex NumberHeading();
}
