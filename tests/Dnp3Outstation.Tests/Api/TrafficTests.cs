using Dnp3Outstation.Handlers;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Api;

public sealed class TrafficTests : Plant
{
    private static readonly byte[] StatusRequest = new WireFrame(0xC9, 10, 1, []).ToOctets();
    private static readonly byte[] Status = new WireFrame(0x0B, 1, 10, []).ToOctets();

    private readonly List<TrafficRecord> _seen = [];

    private IEnumerable<string> Seen => _seen.Select(notice => Line(notice.Direction, notice.Kind, notice.Octets.ToArray()));

    [Fact]
    public async Task An_observer_sees_both_directions_in_order_from_when_it_is_attached_until_it_is_detached()
    {
        await Start();
        Master.Connection.Write(StatusRequest);
        Bench.Advance(1500);
        var observer = Outstation.ObserveTraffic(_seen.Add);
        Master.Connection.Write(StatusRequest.AsSpan(0, 4));
        Master.Connection.Write(StatusRequest.AsSpan(4));
        observer.Dispose();
        Master.Connection.Write([0xFF, .. StatusRequest]);

        Seen.Should().Equal(Received(TrafficKind.Frame, StatusRequest), Line(TrafficDirection.Sent, TrafficKind.Frame, Status));
        _seen.Should().OnlyContain(notice => notice.Connection == Master.Connection && notice.Time == Bench.Epoch.AddSeconds(1.5));
    }

    [Fact]
    public async Task Whatever_the_link_layer_drops_is_shown_once_for_what_it_is()
    {
        await Start();
        using var observer = Outstation.ObserveTraffic(_seen.Add);
        byte[] noise = [0x01, 0x05, 0x02], damaged = [.. StatusRequest[..^1], 0x00], cut = StatusRequest[..6];
        byte[][] ignored =
        [
            new WireFrame(0xC9, 11, 1, []).ToOctets(), // another outstation
            new WireFrame(0xC9, 10, 7, []).ToOctets(), // another master
            new WireFrame(0xD9, 10, 1, []).ToOctets(), // FCV where none belongs
            Status, // an echo
        ];

        Master.Connection.Write([.. noise, .. damaged, .. ignored.SelectMany(frame => frame), .. cut]);
        Master.Connection.FallSilent();

        Seen.Should().Equal(
        [
            Received(TrafficKind.Noise, noise),
            Received(TrafficKind.DamagedFrame, damaged),
            .. ignored.Select(frame => Received(TrafficKind.IgnoredFrame, frame)),
            Received(TrafficKind.DamagedFrame, cut),
        ]);
    }

    [Fact]
    public async Task An_observer_that_throws_harms_no_other_and_observers_outlast_a_stop()
    {
        await Start();
        using var faulty = Outstation.ObserveTraffic(_ => throw new InvalidOperationException("an observer's own bug"));
        using var observer = Outstation.ObserveTraffic(_seen.Add);
        await Outstation.StopAsync(TestContext.Current.CancellationToken);
        await Outstation.StartAsync(TestContext.Current.CancellationToken);

        var master = Bench.Connect();
        master.Connection.Write([0xFF]);
        master.Request(ReadBinary0).ShouldStartWith("C0 81");

        _seen.Select(notice => notice.Kind).Should().Equal(TrafficKind.Noise, TrafficKind.Frame, TrafficKind.Frame);
    }

    private static string Received(TrafficKind kind, byte[] octets) => Line(TrafficDirection.Received, kind, octets);

    private static string Line(TrafficDirection direction, TrafficKind kind, byte[] octets) => $"{direction} {kind} {Hex.Format(octets)}";
}
