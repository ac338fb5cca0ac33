using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Dnp3Outstation.Link;
using Dnp3Outstation.TestKit;
using Dnp3Outstation.Transport;

namespace Dnp3Outstation.Benchmarks.Harness;

/// <summary>Master 1 on a blocking connection, for responses of one fragment. It checks CRCs, sequence numbers and IIN2.</summary>
internal sealed class StreamMaster : IFrameHandler, IDisposable
{
    private const int ErrorIndications = 0x07;

    private readonly byte[] _buffer = new byte[4096];
    private readonly Reassembler _reassembler = new();
    private readonly FrameScanner _scanner;
    private readonly Stream _stream;
    private byte[]? _response;
    private int _sequence;

    public StreamMaster(IPEndPoint outstation, bool usesTls = false)
    {
        _scanner = new(this);
        var socket = new Socket(outstation.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true, ReceiveTimeout = 30_000 };
        socket.Connect(outstation);
        _stream = new NetworkStream(socket, ownsSocket: true);
        if (usesTls)
        {
            var tls = new SslStream(_stream, false, (_, certificate, _, _) => Certificates.Ours.Equals(certificate));
            _stream = tls;
            tls.AuthenticateAsClient(new SslClientAuthenticationOptions
            {
                TargetHost = "outstation",
                ClientCertificateContext = SslStreamCertificateContext.Create(Certificates.Master, [], offline: true),
            });
        }
    }

    /// <summary>Sends a function code with its objects, and returns the objects of the response.</summary>
    public byte[] Request(params byte[] request) => Exchange([(byte)(0xC0 | (_sequence++ & 0x0F)), .. request])[4..];

    /// <summary>Sends a fragment, and returns the response, which it has confirmed if need be.</summary>
    public byte[] Exchange(byte[] fragment)
    {
        _response = null;
        _stream.Write(_buffer, 0, Frame.Write(_buffer, new(0xC4, 10, 1), [0xC0, .. fragment]));
        while (_response is null)
        {
            var count = _stream.Read(_buffer);
            BenchmarkException.Unless(count > 0, "The server closed a connection.");
            _scanner.Feed(_buffer.AsSpan(0, count));
        }

        if (_response is not [var control, _, _, var indications, ..]
            || (control & ~PollFrames.ConfirmBit) != fragment[0] || (indications & ErrorIndications) != 0)
        {
            throw new BenchmarkException($"The request {Hex.Format(fragment)} was answered with {Hex.Format(_response)}.");
        }

        if ((control & PollFrames.ConfirmBit) != 0)
        {
            _stream.Write(PollFrames.ConfirmOf(control));
        }

        return _response;
    }

    public void Dispose() => _stream.Dispose();

    void IFrameHandler.OnDamage(FrameStatus fault) => throw new BenchmarkException($"The server sent a damaged frame: {fault}.");

    void IFrameHandler.OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (!data.IsEmpty && _reassembler.Add(data, ushort.MaxValue, out var fragment) == SegmentResult.Complete)
        {
            _response = fragment.ToArray();
        }
    }
}
