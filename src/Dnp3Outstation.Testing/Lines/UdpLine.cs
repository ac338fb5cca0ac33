using System.Net.Sockets;

namespace Dnp3Outstation.Testing;

/// <summary>A connected UDP socket, which it owns.</summary>
internal sealed class UdpLine(Socket socket, string name, TimeProvider time) : WaitingLine(ushort.MaxValue, time)
{
    public override string Name => name;

    public override bool ReadsWholeFrames => true;

    protected override async Task<int> ReceiveAsync(Memory<byte> buffer, CancellationToken cancellationToken)
    {
        // An empty datagram is not the end of anything.
        var count = 0;
        while (count == 0)
        {
            count = await socket.ReceiveAsync(buffer, cancellationToken).ConfigureAwait(false);
        }

        return count;
    }

    protected override Task SendAsync(byte[] octets, CancellationToken cancellationToken) =>
        socket.SendAsync(octets, cancellationToken).AsTask();

    protected override ValueTask CloseAsync()
    {
        socket.Dispose();
        return default;
    }
}
