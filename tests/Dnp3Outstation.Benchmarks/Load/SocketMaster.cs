using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Link;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Benchmarks.Load;

/// <summary>Integrity polls on one blocking socket. Every CRC, sequence number and error indication is checked.</summary>
internal sealed class SocketMaster : IFrameHandler, IDisposable
{
    private const int ErrorIndications = 0x07;

    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly FrameScanner _scanner;
    private int _sequence;
    private int _expected;
    private int _control;
    private bool _isAnswered;

    public SocketMaster(int port)
    {
        _scanner = new(this);
        (_socket.NoDelay, _socket.ReceiveTimeout) = (true, 10_000);
        _socket.Connect(IPAddress.Loopback, port);
    }

    /// <summary>The application octets of the last response.</summary>
    public int Octets { get; private set; }

    public void StartPoll()
    {
        (_expected, _isAnswered, Octets) = (_sequence++ & 0x0F, false, 0);
        _socket.Send(PollFrames.Integrity[_expected]);
    }

    public void FinishPoll(Span<byte> buffer)
    {
        while (!_isAnswered)
        {
            var count = _socket.Receive(buffer);
            _scanner.Feed(count > 0 ? buffer[..count] : throw new IOException("The server closed a connection."));
        }
    }

    public void Dispose() => _socket.Dispose();

    void IFrameHandler.OnDamage(FrameStatus fault) => throw new IOException($"The server sent a damaged frame: {fault}.");

    void IFrameHandler.OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (data.IsEmpty)
        {
            return;
        }

        if ((data[0] & Reassembler.FirBit) != 0)
        {
            _control = data is [_, var control, 0x81, _, var indications, ..]
                && (control & 0x0F) == (_expected++ & 0x0F) && (indications & ErrorIndications) == 0
                ? control
                : throw new IOException("The server sent something other than the poll's answer.");
        }

        Octets += data.Length - 1;
        if ((data[0] & Reassembler.FinBit) != 0)
        {
            _isAnswered = (_control & PollFrames.FinalBit) != 0;
            if ((_control & PollFrames.ConfirmBit) != 0)
            {
                _socket.Send(PollFrames.ConfirmOf(_control));
            }
        }
    }
}
