using Dnp3Outstation.Meters.PointLists.Parsing;
using Dnp3Outstation.Meters.Profiles;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.PointLists;

/// <summary>A point as a profile declares it, with the row of a list if that has taken it over.</summary>
internal sealed record DeclaredPoint(PointType Type, int Index, string Name, PointSource? Source, PointOptions Options)
{
    public ListedPoint? Row { get; init; }
}

/// <summary>Lays a list over a device's points, as the device declares them.</summary>
internal sealed class DeviceList(PointList list, MeterProfile device)
{
    private readonly Dictionary<(PointType, int), ListedPoint> _rest = list.Points.ToDictionary(row => (row.PointType, row.Index));
    private readonly Dictionary<PointType, PointOptions> _typical = [];
    private readonly List<PointListProblem> _problems = [];

    /// <summary>The point as the list has it; null if it is dropped.</summary>
    public DeclaredPoint? Change(DeclaredPoint own)
    {
        _typical.TryAdd(own.Type, own.Options);
        if (!IsReplaced(own.Type))
        {
            return _rest.Remove((own.Type, own.Index), out var row) ? Merge(own, row) : own;
        }

        return device.IsFixed(own.Type) ? throw new PointListException(list.Name, "This device's points cannot be replaced.") : null;
    }

    /// <summary>The rows that have taken no point's place, the first time that it is called.</summary>
    /// <exception cref="PointListException">A row does not fit the device.</exception>
    public List<DeclaredPoint> TakeRest()
    {
        List<DeclaredPoint> added = [.. _rest.Values.Select(Add)];
        _rest.Clear();

        // A register map that was given by mistake would take over the first points, in the order of its rows.
        _problems.AddRange(list.Points.Where(row => !row.IndexIsStated && !IsReplaced(row.PointType)).Select(row => new PointListProblem(
            row.Row, "", "A row that changes a device's points needs its index. If the file is a register map, give it as --registers.")));
        return _problems.Count == 0 ? added : throw new PointListException(list.Name, [.. _problems.OrderBy(problem => problem.Row)]);
    }

    private static bool AreClose(double a, double b) => Math.Abs(a - b) <= 1e-9 * Math.Max(Math.Abs(a), Math.Abs(b));

    /// <summary>Whether the row only repeats what the point shows, as the rows of <c>describe</c> do, or says nothing of it.</summary>
    private static bool KeepsSource(DeclaredPoint own, ListedPoint row)
    {
        var isNamed = row.StatedName.Length == 0 || row.StatedName == own.Name;
        if (own.Source is not { } source || source.Compute is not null)
        {
            return (isNamed || !row.QuantityIsStated) && row.Constant is null && row.Scaling == Scaling.None
                && (own.Source is not null || (row.Source is null && !row.QuantityIsStated));
        }

        var meaning = source.Describe().InVariation(own.Options.Variation ?? 0, own.Options);
        var hasSameUnit = (row.Unit, row.Resolution) == ("", 1)
            || (row.Unit == meaning.Unit && AreClose(row.Resolution, meaning.ScaleFactor));
        var hasSameValue = row.Constant is { } constant ? constant == source.Fixed && isNamed
            : row.QuantityIsStated ? row.Quantity == source.Quantity
            : isNamed;
        return hasSameValue && hasSameUnit && row.Scaling == Scaling.None && (row.Zero == 0 || AreClose(row.Zero, meaning.ScaleOffset))
            && (row.PointRollOver ?? source.Rollover) == source.Rollover;
    }

    // A default that a row spells out is no change. Nor is class 0, which a device may decide by rules of its own.
    private static bool SaysTheSame(PointType type, PointOptions one, PointOptions other) =>
        SubsetLevel.None.Apply(type, one) == SubsetLevel.None.Apply(type, other with { InClass0 = one.InClass0 });

    private bool IsReplaced(PointType type) =>
        device.Changes.ReplacesInputs && type is not (PointType.BinaryOutput or PointType.AnalogOutput);

    private DeclaredPoint Merge(DeclaredPoint own, ListedPoint row)
    {
        var name = row.StatedName.Length == 0 || row.StatedName == own.Name ? own.Name : row.Name;
        if (KeepsSource(own, row))
        {
            var options = row.ToOptions(own.Options, own.Source?.Describe().ScaleFactor ?? 1);
            if (SaysTheSame(own.Type, options, own.Options) && row.Controls == ListedControls.All)
            {
                return own with { Name = name, Options = options };
            }

            var kept = own.Source is { } same && options.Class != own.Options.Class ? same with { MakesEvents = true } : own.Source;
            return own with { Name = name, Source = kept, Options = options, Row = row };
        }

        if (own.Source is null || device.IsFixed(own.Type))
        {
            Refuse(row, "The device calculates this point's value itself. A list can change only how it is reported.");
            return own;
        }

        var source = Inherit(own, row).ToSource();
        source = source with { Rollover = source.Rollover ?? own.Source.Rollover };
        var blank = own.Options with { Scale16 = null, Unsigned16 = false };
        return new(own.Type, own.Index, name, source, row.ToOptions(blank, source.Describe().ScaleFactor)) { Row = row };
    }

    /// <summary>The row, with the device's quantity and unit where it gives none.</summary>
    private ListedPoint Inherit(DeclaredPoint own, ListedPoint row)
    {
        var meaning = own.Source!.Describe();
        var keepsQuantity = !row.QuantityIsStated && (row.StatedName.Length == 0 || row.StatedName == own.Name);
        if (keepsQuantity && own.Source.Quantity == default && row.Constant is null)
        {
            Refuse(row, "The device's point shows no quantity that could be scaled. Name one.");
        }

        var quantity = keepsQuantity && own.Source.Quantity != default ? own.Source.Quantity : row.Quantity;
        var size = quantity.Standard is { } standard ? Units.SizeOf(row.Unit.Length > 0 ? row.Unit : meaning.Unit, standard) : null;
        if (row.Unit.Length > 0)
        {
            if (size is null && quantity.Standard is not null)
            {
                Refuse(row, $"{Cell.Quote(row.Unit)} is not a unit of {quantity}.");
            }

            return row with { Quantity = quantity, UnitSize = size ?? 1 };
        }

        var unitFits = keepsQuantity || (size is not null && quantity.Standard?.Unit == own.Source.Quantity.Standard?.Unit);
        return !unitFits ? row : row with
        {
            Quantity = quantity,
            Unit = meaning.Unit,
            UnitSize = size ?? 1,
            Resolution = row.Resolution != 1 ? row.Resolution : meaning.ScaleFactor,
            Zero = row.Zero != 0 ? row.Zero : meaning.ScaleOffset,
        };
    }

    private DeclaredPoint Add(ListedPoint row)
    {
        if (device.IsFixed(row.PointType))
        {
            Refuse(row, $"This device allows no more points of type {PointWords.NameOf(row.Type)}.");
        }

        // The device's first point of the type shows how it reports. Its limits and scales are its own.
        var typical = device.TypicalOptions(row.PointType) ?? _typical.GetValueOrDefault(row.PointType);
        var blank = typical is null ? row.DefaultOptions : typical with
        {
            Scale16 = null,
            Unsigned16 = false,
            Deadband = typical.Rule == EventRule.PercentDeadband ? typical.Deadband : 0,
        };
        var source = row.Text is null ? row.ToSource() : null;
        return new(row.PointType, row.Index, row.Name, source, row.ToOptions(blank, row.Resolution)) { Row = row };
    }

    private void Refuse(ListedPoint row, string message) => _problems.Add(new(row.Row, "", message));
}
