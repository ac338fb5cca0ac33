using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm8000;

/// <summary>The set-up of a PM8000. The default is the meter as it leaves the factory.</summary>
public sealed record Pm8000Options
{
    internal const int MostPorts = 3;

    private const int MostExports = 100;

    /// <summary>Whether the factory's 44 points come first. By default they do unless there are <see cref="Exports"/>.</summary>
    public bool? FactoryMap { get; init; }

    /// <summary>Whether the factory's nine counters can be frozen and cleared. Off by default.</summary>
    public bool FreezeFactoryCounters { get; init; }

    /// <summary>
    /// The measurements that masters read: up to 100, with the factory's. Those of each type are numbered in order, unless they
    /// give an index.
    /// </summary>
    public IReadOnlyList<Pm8000Export> Exports { get; init; } = [];

    /// <summary>The outputs that masters control: up to 16. Those of each type are numbered from 0, in order.</summary>
    public IReadOnlyList<Pm8000Import> Imports { get; init; } = [];

    /// <summary>The options of each port or connection: up to three. With none there is one, with the defaults.</summary>
    public IReadOnlyList<Pm8000Port> Ports { get; init; } = [];

    /// <summary>How long after a time write the meter asks for the next: 1 s to 1 day, the default.</summary>
    public TimeSpan TimeSyncPeriod { get; init; } = TimeSpan.FromDays(1);

    /// <summary>The one port that may write the time, counted from 0 in <see cref="Ports"/>. By default any may.</summary>
    public int? TimeSyncPort { get; init; }

    /// <summary>The zone of the masters' time, where they write local time. By default they write UTC.</summary>
    public TimeZoneInfo? TimeZone { get; init; }

    /// <summary>Checks the settings, and gives all the exported points with their indices.</summary>
    internal IReadOnlyList<Pm8000Export> AllExports()
    {
        Setting.InRange("pm8000.timeSyncPeriod", TimeSyncPeriod, TimeSpan.FromSeconds(1), TimeSpan.FromDays(1));
        Validate("pm8000.ports", Ports, MostPorts, (port, name) => port.Validate(name));
        Setting.InRange("pm8000.timeSyncPort", TimeSyncPort ?? 0, 0, Math.Max(0, Ports.Count - 1));
        Validate("pm8000.imports", Imports, 16, (import, name) => import.Validate(name));

        Pm8000Export[] factory = FactoryMap ?? Exports is not { Count: > 0 } ? Pm8000FactoryMap.Exports(FreezeFactoryCounters) : [];
        Validate("pm8000.exports", Exports, MostExports, (export, name) => export.Validate(name));
        var all = Numbered(factory);
        var replaced = factory.Length + Exports.Count - all.Count;
        Setting.InRange("The number of pm8000.exports", Exports.Count, 0, MostExports - factory.Length + replaced);
        return all;
    }

    private List<Pm8000Export> Numbered(Pm8000Export[] factory)
    {
        var own = factory.GroupBy(export => export.PointType).SelectMany(ofType => ofType.Index())
            .ToDictionary(each => (each.Item.PointType, each.Index), each => each.Item with { Index = each.Index });
        var all = own.ToDictionary();
        var next = factory.GroupBy(export => export.PointType).ToDictionary(ofType => ofType.Key, ofType => ofType.Count());
        HashSet<(PointType, int)> taken = [];
        foreach (var (n, export) in Exports.Index())
        {
            var index = export.Index ?? next.GetValueOrDefault(export.PointType);
            if (index > ushort.MaxValue || !taken.Add((export.PointType, index)))
            {
                throw Setting.Refused($"pm8000.exports.{n}.index", index, "up to 65535, and not that of another export of its type");
            }

            var replaced = own.GetValueOrDefault((export.PointType, index));
            var isSame = replaced is not null && Pm8000Quantity.Of(replaced.Quantity) == Pm8000Quantity.Of(export.Quantity);
            all[(export.PointType, index)] = export with { Index = index, Name = export.Name ?? (isSame ? replaced!.Name : null) };
            next[export.PointType] = replaced is null ? index + 1 : next[export.PointType];
        }

        return [.. all.Values];
    }

    private static void Validate<T>(string name, IReadOnlyList<T>? items, int most, Action<T, string> validate)
    {
        Setting.InRange($"The number of {name}", (items ?? throw Setting.Refused(name, null, "a list")).Count, 0, most);
        foreach (var (index, item) in items.Index())
        {
            validate(item ?? throw Setting.Refused($"{name}.{index}", null, "given"), $"{name}.{index}");
        }
    }
}
