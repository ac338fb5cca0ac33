using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Endurance;

/// <summary>A response fragment, with the numbers of its events.</summary>
internal sealed record EventFragment(ApplicationControl Control, List<long> Events);

/// <summary>
/// One connection of a master to a <see cref="Gateway"/>. It reads with the product's own codec, as the test kit's is too slow to
/// time a drain with. Its calls block, and throw <see cref="SocketException"/> once the connection has ended.
/// </summary>
internal sealed class TcpMaster : IFrameHandler, IDisposable
{
    public static readonly byte[] EventClasses = [60, 2, 6, 60, 3, 6, 60, 4, 6];

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly byte[] _buffer = new byte[4096];
    private readonly Queue<EventFragment> _received = new();
    private readonly Reassembler _reassembler = new();
    private readonly FrameScanner _scanner;
    private readonly ushort _address;
    private int _sequence;

    public TcpMaster(IPEndPoint outstation, int address = 1)
    {
        (_scanner, _address) = (new(this), (ushort)address);
        (_socket.NoDelay, _socket.ReceiveTimeout) = (true, 60_000);
        _socket.Connect(outstation);
    }

    public void Request(FunctionCode function, byte[] objects) =>
        Send([new ApplicationControl(++_sequence).Value, (byte)function, .. objects]);

    public void Confirm(EventFragment response)
    {
        if (response.Control.WantsConfirm)
        {
            Send([new ApplicationControl(response.Control.Sequence, unsolicited: response.Control.IsUnsolicited).Value, 0]);
        }
    }

    public EventFragment Next()
    {
        while (_received.Count == 0)
        {
            var length = _socket.Receive(_buffer);
            _scanner.Feed(length > 0 ? _buffer.AsSpan(0, length) : throw new SocketException((int)SocketError.ConnectionReset));
        }

        return _received.Dequeue();
    }

    /// <summary>Sends a request, and confirms what comes until it is answered, or until a fragment is not to be confirmed.</summary>
    public void Exchange(FunctionCode function, byte[] objects, Func<EventFragment, bool> shouldConfirm)
    {
        Request(function, objects);
        for (var response = Next(); shouldConfirm(response); response = Next())
        {
            Confirm(response);
            if (response.Control is { IsLast: true, IsUnsolicited: false })
            {
                break;
            }
        }
    }

    /// <summary>Makes disposal reset the connection, as a crash of the master would.</summary>
    public void Abort() => _socket.LingerState = new(true, 0);

    public void Dispose() => _socket.Dispose();

    void IFrameHandler.OnDamage(FrameStatus fault) => throw new TrialFailedException($"A frame is damaged: {fault}.");

    void IFrameHandler.OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (_reassembler.Add(data, ushort.MaxValue, out var fragment) != SegmentResult.Complete)
        {
            return;
        }

        const Indications Trouble = Indications.EventBufferOverflow | Indications.DeviceTrouble
            | Indications.FunctionNotSupported | Indications.ObjectUnknown | Indications.ParameterError;
        if (((Indications)(fragment[2] | (fragment[3] << 8)) & Trouble) is not Indications.None and var bits)
        {
            throw new TrialFailedException($"A response has {bits}.");
        }

        _received.Enqueue(new(new(fragment[0]), EventsIn(fragment[4..])));
    }

    private static List<long> EventsIn(ReadOnlySpan<byte> objects)
    {
        List<long> numbers = [];
        foreach (var header in new ObjectReader(FunctionCode.Response, objects))
        {
            for (var n = 0; n < header.Count && header.Group is 22 or 32; n++)
            {
                var fields = header.ValueAt(n);
                var number = fields.Time!.Value.Milliseconds;
                if (header.IndexAt(n) != Gateway.IndexOf(number) || fields.Value != Gateway.ValueOf(number) || fields.Flags != 0x01)
                {
                    throw new TrialFailedException($"The event with time {number} has another's point, value or flags.");
                }

                numbers.Add(number);
            }
        }

        return numbers;
    }

    private void Send(byte[] fragment)
    {
        Span<byte> frame = stackalloc byte[Frame.MaxSize];
        _socket.Send(frame[..Frame.Write(frame, new(0xC4, 10, _address), [0xC0, .. fragment])]);
    }
}
