using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>How a setpoint compares, by the codes of Table 3-10.</summary>
internal enum Relation
{
    Delta = 0,
    Over = 1,
    Under = 3,
}

/// <summary>One of the 32 event definitions: its place from 0, and its three registers.</summary>
internal readonly record struct Setpoint(int Group, int Index, int Limit, int Control)
{
    public const int AnalogObject = 1;
    public const int ObjectBits = 0b11;

    private const int BinaryObject = 2;
    private const int CounterObject = 3;
    private const int UnusedBits = 0b1_1000;

    /// <summary>The type of its point, or null for a group that is not mapped.</summary>
    public PointType? Type => (Control & ObjectBits) switch
    {
        AnalogObject => PointType.AnalogInput,
        BinaryObject => PointType.BinaryInput,
        CounterObject => PointType.Counter,
        _ => null,
    };

    public bool IsEnabled => (Control & 0b100) != 0;

    public EventClass Class => EventClass.Class1 + ((Control >> 5) & 0b11);

    public bool IsLogged => (Control & 0x80) != 0;

    public Relation Relation => (Relation)(Control >> 8);

    public bool HasValidFields => (Control & UnusedBits) == 0 && Enum.IsDefined(Class) && Enum.IsDefined(Relation);

    /// <summary>The point that it names, or null if there is none.</summary>
    public DataPoint? Point => Type is { } type ? DataPoints.Find(type, Index) : null;

    public static IEnumerable<Setpoint> AllIn(Setup setup) =>
        Ao.Setpoints.Starts.Select((at, group) => new Setpoint(group, setup[at], setup[at + 1], setup[at + 2]));

    /// <summary>The definition that the numbers of mapped points give a group: analogs first, then binaries, then counters.</summary>
    public static Setpoint DefaultIn(Setup setup, int group)
    {
        var index = group;
        for (var type = AnalogObject; type <= CounterObject; type++)
        {
            var mapped = setup[Ao.MappedAnalogs + type - AnalogObject];
            if (index < mapped)
            {
                return new(group, index, 0, type);
            }

            index -= mapped;
        }

        return new(group, 0, 0, 0);
    }

    public Setup WriteTo(Setup setup)
    {
        var at = Ao.Setpoints.Start(Group);
        return setup.With(at, Index).With(at + 1, Limit).With(at + 2, Control);
    }
}
