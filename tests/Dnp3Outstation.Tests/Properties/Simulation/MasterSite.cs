using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Properties.Simulation;

/// <summary>
/// A model master with a TCP connection and a UDP port, behind a line that delays, loses, doubles and damages frames, and keeps their
/// order.
/// </summary>
internal sealed class MasterSite
{
    // No protocol with 16 sequence numbers survives a frame that is overtaken by 16 exchanges, so the line drops one before that.
    private const int FrameLifetime = 12_000, MostRequestsInFlight = 8;

    // With a frame's lifetime added, a retry still comes within the outstation's window of 30 seconds.
    private const int LastRetry = 15_000;
    private const int Outstation = 10;

    private readonly int _address;
    private readonly MemoryChannel _channel;
    private readonly DeviceModel _device;
    private readonly WireTransport _tcpTransport = new();
    private readonly WireTransport _udpTransport = new();
    private readonly Queue<InFlight> _up = new();
    private readonly Queue<InFlight> _down = new();
    private MemoryConnection _tcp;
    private MemoryConnection _udp;
    private byte[]? _lastArrived;
    private bool _isTcpNew;
    private int _now;
    private int _requests;
    private int _requestedAt;
    private bool _hasMovedSinceRequest;

    public MasterSite(int address, MemoryChannel channel, Scenario scenario, DeviceModel device)
    {
        _address = address;
        _channel = channel;
        _device = device;
        _tcp = channel.Connect(Host);
        _udp = channel.ConnectUdp(Host);
        Events = new(scenario);
        Controls = new(device);
        Master = new(Events, Controls, fragment => _up.Enqueue(new(fragment, _now, UsesUdp)));
    }

    public EventModel Events { get; }

    public ControlModel Controls { get; }

    public ModelMaster Master { get; }

    public bool UsesUdp { get; private set; }

    /// <summary>The value of the latest select.</summary>
    public int Selected { get; set; }

    /// <summary>Retries of controls behind a broadcast, or by another connection, port or protocol.</summary>
    public int IndirectRetries { get; private set; }

    private string Host => $"127.0.0.{_address}";

    public void Request(byte function, byte[] objects)
    {
        _requests++;
        if (_requests % MostRequestsInFlight == 0)
        {
            ClearLine();
        }

        _requestedAt = _now;
        _hasMovedSinceRequest = false;
        Master.Request(function, objects);
    }

    public void Retry()
    {
        if (_now - _requestedAt <= LastRetry && Master.Retry() is [_, 4 or 5, ..] && _hasMovedSinceRequest)
        {
            IndirectRetries++;
        }
    }

    public void Broadcast(byte[] fragment, int destination, bool byUdp)
    {
        _hasMovedSinceRequest = true;
        _up.Enqueue(new(fragment, _now, byUdp, destination));
    }

    public void SwitchProtocol()
    {
        _hasMovedSinceRequest = true;
        UsesUdp = !UsesUdp;
    }

    public void ChangePort()
    {
        _hasMovedSinceRequest = true;
        _udp = _channel.ConnectUdp(Host);
    }

    public void Reconnect(bool closesOld)
    {
        if (closesOld)
        {
            _tcp.Drop();
        }

        // If the master never spoke on the connection, the outstation still has the one before.
        if (closesOld && !_isTcpNew)
        {
            Controls.ConnectionEnded(onlyTcp: true);
        }

        ClearLine();
        _hasMovedSinceRequest = true;
        _tcp = _channel.Connect(Host);
        _isTcpNew = true;
    }

    public void PassTime(int milliseconds)
    {
        _now += milliseconds;
        foreach (var line in new[] { _up, _down })
        {
            while (line.TryPeek(out var frame) && _now - frame.SentAt > FrameLifetime)
            {
                line.Dequeue();
            }
        }
    }

    public void Up(Fate fate, int choice)
    {
        // Two broadcasts alike are two requests, so nothing could tell a doubled one.
        fate = fate == Fate.Doubled && _up.TryPeek(out var first) && first.Destination != Outstation ? Fate.Good : fate;
        if (Next(_up, fate) is not { } sent || fate == Fate.Lost)
        {
            return;
        }

        var octets = new WireFrame(0xC4, sent.Destination, _address, TransportOf(sent).Cut(sent.Octets).Single()).ToOctets();
        if (fate == Fate.Damaged)
        {
            octets[choice / 10 % octets.Length] ^= (byte)(1 << (choice % 8));
        }
        else
        {
            NoteArrival(sent);
        }

        (sent.ByUdp ? _udp : _tcp).Write(octets);
    }

    // To a master, a frame that fails its CRC is a lost one.
    public void Down(Fate fate)
    {
        if (Next(_down, fate) is { } sent && fate is Fate.Good or Fate.Doubled && TransportOf(sent).Join(sent.Octets) is { } fragment)
        {
            Master.Receive(fragment);
        }
    }

    public void Settle()
    {
        for (CollectOutput(); _up.Count + _down.Count > 0; CollectOutput())
        {
            Down(Fate.Good);
            Up(Fate.Good, 0);
        }
    }

    public void CollectOutput()
    {
        foreach (var connection in new[] { _udp, _tcp })
        {
            while (connection.TakeFrame() is { } frame)
            {
                Assert.Equal(_address, frame.Destination);
                _down.Enqueue(new(frame.Data, _now, connection == _udp));
                if (frame.Data is [>= 0xC0, var control, 0x81, _, _, 41, 1, .., var status])
                {
                    _device.Answered(BitConverter.ToInt32(frame.Data, 10), control & 0x0F, status);
                }
            }
        }
    }

    private static InFlight? Next(Queue<InFlight> line, Fate fate) =>
        line.Count == 0 ? null : fate == Fate.Doubled ? line.Peek() : line.Dequeue();

    private WireTransport TransportOf(InFlight frame) => frame.ByUdp ? _udpTransport : _tcpTransport;

    private void NoteArrival(InFlight sent)
    {
        if (sent.Destination != Outstation)
        {
            Controls.BroadcastArrives(sent.Octets);
            return;
        }

        if (_isTcpNew && !sent.ByUdp)
        {
            _isTcpNew = false;
            Controls.ConnectionEnded(onlyTcp: true);
        }

        if (sent.Octets[1] != 0)
        {
            Events.IsRequestRepeated = sent.Octets == _lastArrived;
            _lastArrived = sent.Octets;
            if (!Events.IsRequestRepeated && sent.Octets is [var control, 4, ..])
            {
                _device.Supersede(BitConverter.ToInt32(sent.Octets, 7), control & 0x0F);
            }
        }

        Controls.Arrives(sent.Octets, byTcp: !sent.ByUdp, _now);
    }

    private void ClearLine()
    {
        _up.Clear();
        _down.Clear();
    }

    private sealed record InFlight(byte[] Octets, int SentAt, bool ByUdp, int Destination = Outstation);
}

internal enum Fate
{
    Lost,
    Doubled,
    Damaged,
    Good,
}
