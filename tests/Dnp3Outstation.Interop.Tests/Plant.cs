using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>Points of every type, and a record of what was put into them, to check others' readings against.</summary>
internal sealed class Plant
{
    public const int FirstFiller = 1000;

    /// <summary>Index 2 is forced, 3 is too large for 16 bits, and 300 needs two octets.</summary>
    public static readonly int[] Indices = [0, 1, 2, 3, 300];

    private const int FirstCount = 1000;
    private const long FirstChange = 1_700_000_000_123;

    private readonly Dictionary<(PointType Type, int Index), Input> _inputs = [];
    private readonly List<Point> _points = [];
    private int _step;
    private bool _isSynchronized;

    /// <summary>What the outstation's clock should show, in milliseconds since 1970.</summary>
    public long Clock { get; set; }

    /// <summary>The controls that reached the handlers: object, index and fields.</summary>
    public List<string> Operated { get; } = [];

    /// <summary>Declares the points, and as many further analogs without events as are wanted to lengthen a poll.</summary>
    public void Declare(OutstationBuilder builder, int fillers = 0)
    {
        var (points, events) = (builder.Points, new PointOptions { Class = EventClass.Class1, FrozenClass = EventClass.Class2 });
        var outputs = events with { CommandClass = EventClass.Class3, ShowsCommands = true };
        foreach (var index in Indices)
        {
            var (relay, setPoint) = (points.AddBinaryOutput(index, null, outputs), points.AddAnalogOutput(index, null, outputs));
            builder.OnControl(relay, (command, _) => Operate(command, PointType.BinaryCommand, command.State == true ? 1 : 0,
                $"g12v1 {index} {command.Code.Value} {command.Count} "
                + $"{command.OnTime.TotalMilliseconds} {command.OffTime.TotalMilliseconds}"));
            builder.OnControl(setPoint, (command, _) => Operate(command, PointType.AnalogCommand, command.Value,
                FormattableString.Invariant($"g41v{command.Variation} {index} {command.Value}")));
            points.AddBinaryInput(index, null, events);
            points.AddDoubleBitInput(index, null, events);
            points.AddCounter(index, null, events);
            points.AddOctetString(index, null, events);
            points.AddAnalogInput(index, null, events with { Class = EventClass.Class2, Deadband = index + 7 });
        }

        for (var index = FirstFiller; index < FirstFiller + fillers; index++)
        {
            points.AddAnalogInput(index, null, new() { Class = EventClass.None });
        }

        _points.AddRange(points);
    }

    /// <summary>Gives every point a new value. The first values make no events, and the later ones make one for each point.</summary>
    public void Change(Outstation outstation, bool isSynchronized = true)
    {
        var (batch, mode) = (new UpdateBatch(), _step == 0 ? UpdateMode.Initial : UpdateMode.Force);
        foreach (var point in _points)
        {
            var input = _inputs[(point.Type, point.Index.Value)] = NextInput(point.Type, point.Index.Value);
            if (point is OctetString text)
            {
                batch.Set<ReadOnlyMemory<byte>>(text, Convert.FromHexString(input.Text!), mode: mode);
            }
            else
            {
                batch.SetNumber(point, input.Value, (Quality)input.Flags, new Timestamp(input.Time, isSynchronized), mode);
            }
        }

        outstation.Update(batch);
        (_step, _isSynchronized) = (_step + 1, isSynchronized);
    }

    /// <summary>Notes that a master is freezing all points now.</summary>
    public void ExpectFreeze()
    {
        foreach (var index in Indices)
        {
            _inputs[(PointType.FrozenCounter, index)] = _inputs[(PointType.Counter, index)] with { Time = Clock };
            _inputs[(PointType.FrozenAnalog, index)] = _inputs[(PointType.AnalogInput, index)] with { Time = Clock };
        }
    }

    /// <summary>Asserts that a reading is what its variation must make of the point's last input.</summary>
    public void Check(Reading reading)
    {
        var (group, variation) = (reading.Group, reading.Variation);
        var input = group == 34 ? new Input(reading.Index + 7, 0, 0) : _inputs[(TypeOf(group), reading.Index)];
        var (value, flags) = (input.Value, input.Flags);
        switch (group, variation)
        {
            case ( >= 20 and <= 23, _):
                var count = (long)value - (variation % 4 is 3 or 0 ? FirstCount : 0);
                value = variation % 2 == 0 ? count & 0xFFFF : count;
                break;
            case (30 or 32 or 33 or 42 or 43, 2 or 4) or (31, 2 or 4 or 6) or (40, 2):
                value = Math.Clamp(Math.Round(value), short.MinValue, short.MaxValue);
                flags |= Math.Abs(input.Value) > short.MaxValue && group != 43 ? (int)Quality.OverRange : 0;
                break;
            case (30 or 32 or 33 or 42 or 43, 1 or 3) or (31, 1 or 3 or 5) or (40, 1):
                value = Math.Round(value);
                break;
        }

        var isPlain = flags == (int)Quality.Online || group is 34 or 110 or 111;
        reading.Should().Be(reading with
        {
            Value = input.Text is null ? value : null,
            Flags = reading.Flags is null && isPlain ? null : flags,
            Time = reading.Time is null ? null : input.Time,
            IsUnsynchronized = (group, variation) is (2 or 4, 3) && !_isSynchronized,
            Text = input.Text,
        });
    }

    private static PointType TypeOf(int group) => group switch
    {
        1 or 2 => PointType.BinaryInput,
        3 or 4 => PointType.DoubleBitInput,
        10 or 11 => PointType.BinaryOutput,
        13 => PointType.BinaryCommand,
        20 or 22 => PointType.Counter,
        21 or 23 => PointType.FrozenCounter,
        30 or 32 => PointType.AnalogInput,
        31 or 33 => PointType.FrozenAnalog,
        40 or 42 => PointType.AnalogOutput,
        43 => PointType.AnalogCommand,
        110 or 111 => PointType.OctetString,
        _ => throw new ArgumentException($"The plant has nothing in group {group}."),
    };

    // Quarters are exact in every float, and no analog has more than the six digits that Wireshark prints of one.
    private Input NextInput(PointType type, int index)
    {
        var analog = index == 3 ? 40_000 + _step : ((index % 2 == 0 ? -1 : 1) * (index + (10 * _step) + (int)type + 0.75));
        var value = type switch
        {
            PointType.BinaryInput => (index + _step) % 2,
            PointType.BinaryOutput => (index + _step + 1) % 2,
            PointType.DoubleBitInput => (index + _step) % 4,
            PointType.Counter => FirstCount + (_step * (index == 3 ? 70_000 : index + 5)),
            _ => analog,
        };
        var flags = (int)(index == 2 ? Quality.Online | Quality.RemoteForced : Quality.Online);
        var time = FirstChange + (_step * 100_000) + (index * 11) + (int)type;
        return type == PointType.OctetString ? new(0, 0, 0, $"0564{index:X4}{_step:X2}") : new(value, flags, time);
    }

    private ValueTask<CommandStatus> Operate(Command command, PointType record, double value, string description)
    {
        Operated.Add(description);
        _inputs[(command.Point.Type, command.Point.Index.Value)] = new(value, (int)Quality.Online, Clock);
        _inputs[(record, command.Point.Index.Value)] = new(value, (int)CommandStatus.Success, Clock);
        return new(CommandStatus.Success);
    }

    private sealed record Input(double Value, int Flags, long Time, string? Text = null);
}
