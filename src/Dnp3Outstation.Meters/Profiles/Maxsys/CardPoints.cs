using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>The mapper: it numbers the points that the tables ask for.</summary>
internal static class CardPoints
{
    public const int RecordingBit = 10;

    public static readonly Quantity Recording = "status.recording";

    private static readonly (string Name, Quantity Quantity, int Bit)[] ErrorStatus =
    [
        ("RAM failure", "status.ram-failure", 0),
        ("Program malfunction", "status.program-malfunction", 3),
        ("ROM failure", "status.rom-failure", 4),
        ("Recording", Recording, RecordingBit),
    ];

    public static void Define(ProfileMap map, CardSetup setup)
    {
        var relays = Enumerable.Range(1, setup.Options.Table0.MaxOutputs).Select(n => ($"Relay {n}", new PointSource(Quantity.Relay(n))));
        Add(PointType.BinaryInput, BinaryInputs(setup).Concat(setup.Has(PortFlags.RelayStatus) ? relays : []), new()
        {
            Variation = setup.DefaultVariations[1],
            EventVariation = setup.DefaultVariations[2],
            Class = ClassIf(setup, PortFlags.BinaryEvents, EventClass.Class1),
        });
        Add(PointType.BinaryOutput, setup.RelayMode == PortFlags.None ? [] : relays, new()
        {
            Variation = setup.DefaultVariations[10],
            Class = EventClass.None,
            Controls = ControlCodes.TwoStateOrPulse,
        });
        Add(PointType.Counter, Displayed(setup.Items.Where(item => item.IsCounter)), NumericOptions(setup, 20) with
        {
            Class = ClassIf(setup, PortFlags.CounterEvents, EventClass.Class3),
        });
        Add(PointType.AnalogInput, Displayed(setup.Items.Where(item => !item.IsCounter)), NumericOptions(setup, 30) with
        {
            Class = ClassIf(setup, PortFlags.AnalogEvents, EventClass.Class2),
            Rule = EventRule.PercentDeadband,
            Deadband = setup.Options.Table32.OutputType / 10.0,
        });
        map.Want(Recording);

        void Add(PointType type, IEnumerable<(string Name, PointSource Source)> rows, PointOptions options)
        {
            foreach (var (index, (name, source)) in rows.Index())
            {
                map.Add(type, index, name, source, options);
            }
        }
    }

    private static IEnumerable<(string, PointSource)> BinaryInputs(CardSetup setup)
    {
        var status = setup.Options.Table3;
        foreach (var (name, quantity, bit) in setup.Has(PortFlags.ErrorStatus) ? ErrorStatus : [])
        {
            yield return (name, BitOr(status.UnitStatus, bit, quantity));
        }

        for (var n = 1; setup.Has(PortFlags.StatusInputs) && n <= setup.Options.Table0.MaxSenseInputs; n++)
        {
            yield return ($"Status input {n}", BitOr(status.SenseInputStatus, n - 1, Quantity.Input(n)));
        }
    }

    private static PointSource BitOr(uint? word, int bit, Quantity quantity) =>
        word is { } given ? PointSource.Constant((given >> bit) & 1) : new(quantity);

    private static IEnumerable<(string, PointSource)> Displayed(IEnumerable<DisplayItem> items) =>
        items.Select(item => (item.Quantity.Name, new PointSource(item.Quantity, item.Scale)));

    // The frozen, event and frozen event groups follow the static one.
    private static PointOptions NumericOptions(CardSetup setup, int group) => new()
    {
        Variation = setup.DefaultVariations[group],
        FrozenVariation = setup.DefaultVariations[group + 1],
        EventVariation = setup.DefaultVariations[group + 2],
        FrozenEventVariation = setup.DefaultVariations[group + 3],
        FrozenClass = ClassIf(setup, PortFlags.FreezeEvents, EventClass.Class3),
    };

    private static EventClass ClassIf(CardSetup setup, PortFlags flag, EventClass eventClass) =>
        setup.Has(flag) ? eventClass : EventClass.None;
}
