namespace Dnp3Outstation.Testing;

/// <summary>A connection in memory. It gives a frame at a time, and at once if the outstation has sent one.</summary>
internal sealed class MemoryLine(MemoryConnection connection, TimeProvider time) : MasterLine
{
    public override string Name => connection.ChannelName;

    public override async ValueTask<ReadOnlyMemory<byte>> ReadAsync(TimeSpan limit, CancellationToken cancellationToken)
    {
        if (limit > TimeSpan.Zero)
        {
            await connection.WaitAsync().WaitAsync(limit, time, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            cancellationToken.ThrowIfCancellationRequested();
        }

        var frame = connection.ReadFrame();
        if (frame.Length == 0 && limit > TimeSpan.Zero && !connection.IsOpen)
        {
            connection.Drop();
            throw new IOException(connection.CloseReason is { } reason ? $"was closed: {reason}" : "was closed");
        }

        return frame;
    }

    public override ValueTask WriteAsync(byte[] octets, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        connection.Write(octets);
        return default;
    }

    public override ValueTask DisposeAsync()
    {
        connection.Drop();
        return default;
    }
}
