using System.Net;
using System.Net.Sockets;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Channels;

/// <summary>One peer of a UDP port. Nothing is queued: a datagram that cannot go at once is lost, as it could be on the way.</summary>
internal sealed class UdpConnection(ChannelRun run, Socket socket, IPEndPoint peer, SocketAddress address, UdpOptions options)
    : ChannelConnection(run, peer)
{
    private readonly bool _isConfigured = options.RemoteEndPoint is { } remote && NetworkAddress.Plain(remote).Equals(peer);

    internal override bool IsPermanent => _isConfigured;

    internal override bool CarriesDatagrams => true;

    public void Deliver(ReadOnlySpan<byte> datagram)
    {
        lock (ReceiveLock)
        {
            if (!HasEnded)
            {
                Receiver.Receive(datagram);
                Receiver.EndOfBurst();
            }
        }
    }

    public override ValueTask<Stream> HandOverAsync(CancellationToken cancellationToken = default) => DetachAsync(cancellationToken);

    internal override void Send(ReadOnlySpan<byte> frames)
    {
        try
        {
            while (!frames.IsEmpty && !HasEnded)
            {
                var size = DatagramSize(frames);
                socket.SendTo(frames[..size], SocketFlags.None, address);
                frames = frames[size..];
            }
        }
        catch (SocketException exception)
        {
            ChannelLog.NotSent(Run.Logger, this, frames.Length, ChannelLog.Cause(exception));
        }
        catch (ObjectDisposedException)
        {
            // The channel is closing.
        }
    }

    // The socket is the port's, which reads it and closes it.
    protected override void StartReceiving()
    {
    }

    protected override void StopReceiving()
    {
    }

    protected override void Release()
    {
    }

    protected override ValueTask<Stream> DetachAsync(CancellationToken cancellationToken) =>
        ValueTask.FromException<Stream>(new NotSupportedException($"{ChannelName} carries datagrams, so it has no stream to hand over."));

    // The length octet counts five octets of the header as well as the data.
    private static int FrameSize(ReadOnlySpan<byte> frame) => Frame.SizeFor(frame[2] - 5);

    private int DatagramSize(ReadOnlySpan<byte> frames)
    {
        if (frames.Length <= options.MaxDatagramOctets)
        {
            return frames.Length;
        }

        var size = 0;
        while (size + FrameSize(frames[size..]) <= options.MaxDatagramOctets)
        {
            size += FrameSize(frames[size..]);
        }

        return size;
    }
}
