using Dnp3Outstation.Points;

namespace Dnp3Outstation.Sqlite.Tests;

/// <summary>A stored outstation whose points change from one start to the next.</summary>
public abstract class ListedPlant : StoredPlant
{
    protected Counter CounterAt(int index) => (Counter)Outstation.Points.Find(PointType.Counter, index)!;

    /// <summary>Starts with these counters, numbered from 0. An empty name makes an unnamed one.</summary>
    protected Task StartCounters(string names, Action<OutstationBuilder>? configure = null) => StartPoints(
        points =>
        {
            foreach (var name in names.Split(','))
            {
                points.AddCounter(points.Count, name.Length == 0 ? null : name);
            }
        },
        configure);

    protected Task StartPoints(Action<PointMap> declare, Action<OutstationBuilder>? configure = null) => Start(builder =>
    {
        builder.Points = new();
        declare(builder.Points);
        ChooseStore(builder);
        configure?.Invoke(builder);
    });

    protected virtual void ChooseStore(OutstationBuilder builder)
    {
    }
}
