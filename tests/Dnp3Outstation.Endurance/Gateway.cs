using System.Net;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Endurance;

/// <summary>
/// The outstation under trial: stored, on loopback, with room for every event. Events are numbered. An event's number is its time,
/// and its point and value follow from that, so a master can tell which it has and whether it is intact.
/// </summary>
internal sealed class Gateway : IAsyncDisposable
{
    private const int PointCount = 300;
    private const string PlaceKey = "place";

    private readonly TcpServerChannel _channel = new("127.0.0.1:0");
    private readonly UpdateBatch _batch = new();
    private readonly Point[] _points = new Point[PointCount];

    public Gateway(string folder, Action<OutstationBuilder>? configure = null)
    {
        var builder = new OutstationBuilder().AddChannel(_channel).UseSqliteStore(folder);
        builder.ConfigureMasters(master => master with { Events = new() { Capacity = 10_000_000 } });
        for (var index = 0; index < PointCount; index++)
        {
            var type = index % 3 == 0 ? PointType.Counter : PointType.AnalogInput;
            _points[index] = builder.Points.Add(type, index, options: new() { Class = (EventClass)(1 + (index % 3)) });
        }

        configure?.Invoke(builder);
        Outstation = builder.Build();
    }

    public Outstation Outstation { get; }

    public IPEndPoint EndPoint => _channel.LocalEndPoint!;

    /// <summary>The number of the last event made, which is committed together with it; or 0.</summary>
    public long Place => Outstation.GetState(PlaceKey) is { } octets ? BitConverter.ToInt64(octets) : 0;

    public static int IndexOf(long number) => (int)(number % PointCount);

    public static double ValueOf(long number) => number * 7 % 1_000_003;

    /// <summary>Makes events with the numbers that follow one, in one batch, and returns the last.</summary>
    public long MakeEvents(long after, int count)
    {
        _batch.Clear();
        for (var number = after + 1; number <= after + count; number++)
        {
            _batch.SetNumber(_points[IndexOf(number)], ValueOf(number), time: new Timestamp(number), mode: UpdateMode.Force);
        }

        _batch.SetState(PlaceKey, BitConverter.GetBytes(after + count));
        Outstation.Update(_batch);
        return after + count;
    }

    public ValueTask DisposeAsync() => Outstation.DisposeAsync();
}
