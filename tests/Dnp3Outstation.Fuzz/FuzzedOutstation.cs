using Dnp3Outstation.Decoding;
using Dnp3Outstation.Events;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;
using Dnp3Outstation.Points;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Logging;
using Xunit;

namespace Dnp3Outstation.Fuzz;

/// <summary>
/// An outstation with every type of point, on simulated time. Whatever it sends must be well formed, and disposal fails if it has
/// logged an internal fault.
/// </summary>
internal sealed class FuzzedOutstation : IDisposable
{
    private static readonly RequestTable Extended = RequestTable.Extended();
    private static readonly double[] Extremes = [double.NaN, double.PositiveInfinity, -1e300, 4294967295, 32767.5, -0.5];

    private readonly Bench _bench;
    private readonly Point[] _points;
    private readonly WireTransport _transport = new();
    private MemoryConnection _connection;
    private byte _lastControl;

    public FuzzedOutstation(int masterSettings, int settings = 0)
    {
        _bench = Bench.StartAsync(builder =>
        {
            Declare(builder, hasStrings: !Bit(masterSettings, 2));
            builder.Configure(options => Choose(options, settings)).ConfigureMasters(master => ChooseMaster(master, masterSettings));
            builder.AddMaster(1).AddMaster(2, master => master with { Link = new(), Unsolicited = new() });
            if (Bit(settings, 6))
            {
                builder.OnClear((request, _) => new(request.Counters.Count > 1)).OnTimeWrite((_, time, _) => new(time.Milliseconds > 0));
                builder.OnRestart((_, _) => default).OnEventsConfirmed(notice => Assert.NotEmpty(notice.Events));
            }
        }).GetAwaiter().GetResult();
        _bench.Log.Minimum = Bit(settings, 7) ? LogLevel.Trace : LogLevel.Error;
        _points = [.. _bench.Outstation.Points.Where(point => point is not TimeAndInterval)];
        _connection = _bench.Master.Connection;
        CheckOutput();
    }

    public void Write(byte[] octets)
    {
        _connection.Write(octets);
        CheckOutput();
    }

    public void Send(byte[] fragment, int to = 10, int from = 1)
    {
        foreach (var segment in _transport.Cut(fragment))
        {
            Write(new WireFrame(0xC4, to, from, segment).ToOctets());
        }
    }

    public void Confirm() => Send([(byte)(0xC0 | (_lastControl & 0x1F)), 0]);

    /// <summary>Waits for tenths of a second.</summary>
    public void Wait(byte[] length)
    {
        _bench.Advance(100 * length.FirstOrDefault());
        CheckOutput();
    }

    /// <summary>Takes pairs of octets: a point, and a value.</summary>
    public void Update(byte[] pairs)
    {
        var batch = new UpdateBatch();
        for (var at = 0; at + 1 < pairs.Length; at += 2)
        {
            var (point, value) = (_points[pairs[at] % _points.Length], pairs[at + 1]);
            if (point is OctetString text)
            {
                batch.Set(text, new byte[Math.Max(1, (int)value)]);
                continue;
            }

            var number = byte.MaxValue - value < Extremes.Length ? Extremes[byte.MaxValue - value] : value;
            Timestamp? time = value % 8 == 7 ? new(value * 999) : null;
            batch.SetNumber(point, number, pairs[at] < 128 ? Quality.Online : (Quality)value, time);
        }

        _bench.Outstation.Update(batch);
        CheckOutput();
    }

    public void Reconnect(int how)
    {
        if (Bit(how, 0))
        {
            _connection.Drop();
        }

        _connection = _bench.Channel.Connect(permanent: Bit(how, 1));
        CheckOutput();
    }

    public void Dispose()
    {
        _bench.DisposeAsync().AsTask().GetAwaiter().GetResult();
        Assert.DoesNotContain(_bench.Log.Lines, line => line.Contains(" threw", StringComparison.Ordinal));
    }

    private static bool Bit(int bits, int number) => (bits & (1 << number)) != 0;

    private static void Declare(OutstationBuilder builder, bool hasStrings)
    {
        var points = builder.Points;
        foreach (var index in new[] { 0, 1, 300 })
        {
            var options = new PointOptions
            {
                Class = (EventClass)(1 + (index % 3)),
                FrozenClass = EventClass.Class3,
                CommandClass = EventClass.Class2,
                ShowsCommands = true,
                CanFreeze = index != 1,
                RequireSelect = index == 300,
                Scale16 = index == 300 ? new(-100, 100) : null,
            };
            points.AddBinaryInput(index, options: options with { Variation = 1, EventVariation = 3 });
            points.AddDoubleBitInput(index, options: options);
            points.AddCounter(index, options: options);
            points.AddAnalogInput(index, options: options);
            points.AddTimeAndInterval(index);
            builder.OnControl(points.AddBinaryOutput(index, options: options), (_, _) => new(CommandStatus.Success));

            // One of these never answers, so that requests meet a hung handler.
            builder.OnControl(
                points.AddAnalogOutput(index, options: options),
                (_, _) => index == 1 ? new(new TaskCompletionSource<CommandStatus>().Task) : new(CommandStatus.Success));
        }

        if (hasStrings)
        {
            points.AddOctetString(0);
            points.AddOctetString(65535);
        }
    }

    private static OutstationOptions Choose(OutstationOptions options, int bits) => options with
    {
        Requests = Bit(bits, 0) ? Extended : RequestTable.Standard,
        StaticQualifier = (ResponseQualifier)((bits >> 1) & 3),
        Integers = Bit(bits, 3) ? IntegerConversion.TruncateAndWrap : IntegerConversion.RoundAndClamp,
        Class0 = Bit(bits, 4) ? [new(30, 2, 0, 400), new(20, 3, 1, 1), new(1, 0, 0, 2), new(110, 0, 0, 1)] : null,
        FreezeSchedule = Bit(bits, 5) ? new() { Interval = TimeSpan.FromSeconds(10) } : null,
        Attributes = [DeviceAttribute.Text(250, new string('x', 60))],
        SelfAddress = true,
        LogLinesPerSecond = 1_000_000,
    };

    private static MasterOptions ChooseMaster(MasterOptions master, int bits) => master with
    {
        Link = Bit(bits, 0) ? new() { Confirms = LinkConfirms.Always, KeepAlive = TimeSpan.FromSeconds(10) } : new(),
        Unsolicited = new() { Enabled = Bit(bits, 1), Retries = 1, OfflineDelay = TimeSpan.FromSeconds(10) },
        MaxResponseSize = Bit(bits, 2) ? 50 : Bit(bits, 7) ? 266 : 2048,
        MaxRequestSize = 249,
        MultiFragment = (MultiFragment)(((bits >> 3) & 3) % 3),
        Events = new() { Policy = (EventBufferPolicy)(((bits >> 5) & 3) % 3), Capacity = 24, GuaranteedPerPoint = 1 },
    };

    private void CheckOutput()
    {
        while (_connection.TakeFrame() is { } frame)
        {
            if (frame.Data.Length > 0 && _transport.Join(frame.Data) is { } fragment)
            {
                Assert.InRange(fragment.Length, 4, _bench.Outstation.Masters[0].MaxResponseSize);
                Assert.Equal(ObjectFault.None, DecodedFragment.Decode(fragment)!.Fault);
                _lastControl = fragment[0];
            }
        }
    }
}
