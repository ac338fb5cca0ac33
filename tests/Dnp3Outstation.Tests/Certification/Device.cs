using Dnp3Outstation.Handlers;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Certification;

/// <summary>
/// The device under test: default options but for the subset level. It has two points of each input type, four outputs of each
/// type, and every point is online at zero. Binaries are in class 1, analogs in class 2 and counters in class 3.
/// </summary>
public abstract class Device : IAsyncDisposable
{
    /// <summary>The bench's starting time on the wire.</summary>
    protected const string T0 = "00E8665E6F01";

    protected const string Class0 = "3C01 06", AllEvents = "3C02 06 3C03 06 3C04 06", ClearRestart = "02 5001 00 07 07 00";

    protected const string WriteTime = $"02 3201 07 01 {T0}", ReadBinaries = "01 0100 06", Binaries = "0102 00 00 01 01 01";

    private Bench? _bench;

    public static TheoryData<SubsetLevel> Levels { get; } = [SubsetLevel.Level2, SubsetLevel.Level3];

    protected Bench Bench => _bench!;

    protected BenchMaster Master => Bench.Master;

    protected List<Command> Operated { get; } = [];

    protected List<PointType> Types { get; } =
        [PointType.BinaryInput, PointType.Counter, PointType.AnalogInput, PointType.BinaryOutput, PointType.AnalogOutput];

    protected PointOptions InputOptions { get; set; } = new();

    protected PointOptions OutputOptions { get; set; } = new() { ShowsCommands = true };

    protected OutstationOptions Options { get; set; } = new();

    protected MasterOptions MasterOptions { get; set; } = new();

    protected int InputCount { get; set; } = 2;

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (_bench is not null)
        {
            await _bench.DisposeAsync();
        }
    }

    /// <summary>Starts as after a power cycle: DEVICE_RESTART and NEED_TIME are set.</summary>
    protected async Task PowerUp(SubsetLevel level)
    {
        await DisposeAsync();
        _bench = await Bench.StartAsync(builder =>
        {
            builder.Defaults = Options with { SubsetLevel = level };
            builder.ConfigureMasters(_ => MasterOptions);
            Types.ForEach(type => Declare(builder, type));
        });
        var batch = new UpdateBatch();
        foreach (var point in Bench.Outstation.Points)
        {
            batch.SetNumber(point, point is DoubleBitInput ? 1 : 0, mode: UpdateMode.Initial);
        }

        Bench.Outstation.Update(batch);
    }

    /// <summary>Starts, clears DEVICE_RESTART and sets the clock, so that no indication is set.</summary>
    protected async Task Start(SubsetLevel level)
    {
        await PowerUp(level);
        Ask(ClearRestart).ShouldBe("1000");
        Ask(WriteTime).ShouldBe("0000");
    }

    protected Task StartWithout(SubsetLevel level, params PointType[] absent)
    {
        Types.RemoveAll(absent.Contains);
        return Start(level);
    }

    protected void Set(PointType type, int index, double value, Quality quality = Quality.Online)
    {
        var batch = new UpdateBatch();
        batch.SetNumber(Bench.Outstation.Points.Find(type, index)!, value, quality);
        Bench.Outstation.Update(batch);
    }

    /// <summary>The indications and objects of a response in one fragment that asks for no confirm.</summary>
    protected byte[] Ask(string request) => Body(Master.Request(request), 0xC0);

    /// <summary>The same for a response that must ask for a confirm, and gets it.</summary>
    protected byte[] AskAndConfirm(string request)
    {
        var response = Master.Request(request);
        var body = Body(response, 0xE0);
        Master.Confirm(response);
        return body;
    }

    private static byte[] Body(byte[] response, int controlBits)
    {
        response.Should().HaveCountGreaterThan(3);
        (response[0] & 0xF0).Should().Be(controlBits);
        response[1].Should().Be(0x81);
        return response[2..];
    }

    private void Declare(OutstationBuilder builder, PointType type)
    {
        var isOutput = type is PointType.BinaryOutput or PointType.AnalogOutput;
        for (var index = 0; index < (isOutput ? 4 : InputCount); index++)
        {
            switch (builder.Points.Add(type, index, options: isOutput ? OutputOptions : InputOptions))
            {
                case BinaryOutput relay:
                    builder.OnControl(relay, Record);
                    break;
                case AnalogOutput setPoint:
                    builder.OnControl(setPoint, Record);
                    break;
            }
        }
    }

    private ValueTask<CommandStatus> Record(Command command, CancellationToken cancellationToken)
    {
        Operated.Add(command);
        return new(CommandStatus.Success);
    }
}
