namespace Dnp3Outstation.Meters.PointLists.Parsing;

/// <summary>Reads how a row's point is reported and commanded: classes, variations, the event rule and control codes.</summary>
internal static class EventReader
{
    public static ListedPoint Read(Row row, ListedPoint point)
    {
        var type = point.Type;
        var (present, events, frozen, frozenEvents) = GroupsOf(type);
        var isOutput = type is ListedType.BinaryOutput or ListedType.AnalogOutput;

        // Groups 12 and 41 are the commands: their variations are the master's choice, and say nothing of the status.
        var namesCommand = Cell.Key(row[Column.Group]).TrimStart('g') is "12" or "41";
        point = point with
        {
            Class = Class(row, Column.Class),
            Variation = namesCommand ? null : Variation(row, Column.Variation, type, present),
            EventVariation = Variation(row, Column.EventVariation, type, events),
            FrozenClass = Applies(row, Column.FrozenClass, type, frozen is not null) ? Class(row, Column.FrozenClass) : null,
            FrozenVariation = Variation(row, Column.FrozenVariation, type, frozen),
            FrozenEventVariation = Variation(row, Column.FrozenEventVariation, type, frozenEvents),
            CommandClass = Applies(row, Column.CommandClass, type, isOutput) ? Class(row, Column.CommandClass) : null,
            Controls = Applies(row, Column.Controls, type, type == ListedType.BinaryOutput) ? Controls(row) : ListedControls.All,
            SelectRequired = Applies(row, Column.SelectRequired, type, isOutput)
                && row.Choice(Column.SelectRequired, PointWords.Flags) == true,
        };
        return WithRule(row, point);
    }

    private static (Group? Present, Group? Events, Group? Frozen, Group? FrozenEvents) GroupsOf(ListedType type) => type switch
    {
        ListedType.Binary => (new(1, 2), new(2, 3), null, null),
        ListedType.DoubleBit => (new(3, 2), new(4, 3), null, null),
        ListedType.BinaryOutput => (new(10, 2), new(11, 2), null, null),
        ListedType.Counter => (new(20, 8), new(22, 8), new(21, 12), new(23, 8)),
        ListedType.Analog => (new(30, 6), new(32, 8), new(31, 8), new(33, 8)),
        ListedType.AnalogOutput => (new(40, 4), new(42, 8), null, null),
        _ => (null, null, null, null),
    };

    // People fill a column down with 0 or "no", so those pass anywhere.
    public static bool Applies(Row row, Column column, ListedType type, bool applies)
    {
        if (!applies && row.Has(column) && PointWords.Flags.Find(row[column]) != false
            && row[column].Any(c => c is not ('0' or '.' or ',')))
        {
            row.Fail(column, $"This does not apply to a point of type {PointWords.NameOf(type)}. Clear the cell.");
        }

        return applies && row.Raw(column).Length > 0;
    }

    private static int? Class(Row row, Column column) => row.Raw(column).Length == 0 ? null
        : !row.Has(column) || Cell.Key(row[column]) is "no" or "noevents" or "static" ? 0
        : row.Whole(column, WithoutPrefix(row[column], "class", "c"), 0, 3);

    // 5, v5, g30v5, Group30Var5 or 30:5. 0 asks for the default, as it does on the wire.
    private static int? Variation(Row row, Column column, ListedType type, Group? group)
    {
        if (!Applies(row, column, type, group is not null) || !row.Has(column) || Cell.Key(row[column]) == "default")
        {
            return null;
        }

        var text = row[column];
        if (WithoutPrefix(text, "group", "g", "obj").Split(['v', 'V', ':', '/'], 2) is [[>= '0' and <= '9', ..] named, var rest])
        {
            if (named.Trim().TrimStart('0') != $"{group!.Number}")
            {
                row.Refuse(column, $"is not of group {group.Number}, which this column needs for type {PointWords.NameOf(type)}. "
                    + "Correct the group.");
                return null;
            }

            text = "v" + rest;
        }

        return row.Whole(column, WithoutPrefix(text, "variation", "var", "v"), 0, group!.Variations) is > 0 and var variation
            ? variation
            : null;
    }

    private static string WithoutPrefix(string text, params string[] prefixes) =>
        text[(Array.Find(prefixes, prefix => text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))?.Length ?? 0)..].Trim();

    private static ListedControls Controls(Row row)
    {
        var controls = ListedControls.None;
        var text = row[Column.Controls].ToUpperInvariant().Replace("TRIP CLOSE", "TRIP/CLOSE", StringComparison.Ordinal);
        foreach (var word in text.Split([' ', ',', ';', '+', '|'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (PointWords.Controls.Find(word) is not { } control)
            {
                row.Refuse(Column.Controls, $"is not understood. Write {PointWords.Controls.Advice}.");
                break;
            }

            controls |= control;
        }

        return controls;
    }

    private static ListedPoint WithRule(Row row, ListedPoint point)
    {
        var isNumber = point.Type is ListedType.Analog or ListedType.Counter or ListedType.AnalogOutput;
        double? Amount(Column column, bool signed = false)
        {
            var text = column is Column.Deadband or Column.PercentDeadband ? row[column].TrimEnd('%', ' ') : row[column];
            var amount = Applies(row, column, point.Type, isNumber) && row.Has(column) ? row.Real(column, text) : null;
            if (amount < 0 && !signed)
            {
                row.Refuse(column, "is negative. Write 0 or more.");
            }

            return amount;
        }

        var (deadband, percent) = (Amount(Column.Deadband), Amount(Column.PercentDeadband));
        if (deadband is not null && percent is null && row[Column.Deadband].EndsWith('%'))
        {
            percent = deadband;
            deadband = null;
            if (point.Unit == "%")
            {
                row.Refuse(Column.Deadband, "could be percentage points or a share of the value. "
                    + "Drop the sign, or use a column 'percent deadband'.");
            }
        }

        point = point with
        {
            Deadband = deadband,
            PercentDeadband = percent == 0 ? null : percent,
            OverThreshold = Amount(Column.OverThreshold, signed: true),
            UnderThreshold = Amount(Column.UnderThreshold, signed: true),
            Hysteresis = Amount(Column.Hysteresis),
        };
        CheckRule(row, point);
        return point;
    }

    private static void CheckRule(Row row, ListedPoint point)
    {
        double?[] rules = [point.Deadband is 0 ? null : point.Deadband, point.PercentDeadband, point.OverThreshold, point.UnderThreshold];
        if (rules.Count(rule => rule is not null) > 1)
        {
            row.Fail(
                Array.Find([Column.UnderThreshold, Column.OverThreshold, Column.PercentDeadband], row.Has),
                "A point has one event rule. Keep one of deadband, percent deadband, over threshold and under threshold.");
        }

        if (point is { Hysteresis: > 0, OverThreshold: null, UnderThreshold: null })
        {
            row.Fail(Column.Hysteresis, "Hysteresis needs a threshold. Fill in 'over threshold' or 'under threshold', or clear this.");
        }
    }

    private sealed record Group(int Number, int Variations);
}
