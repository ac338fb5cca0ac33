namespace Dnp3Outstation.Testing;

/// <summary>The master's end of a connection of any kind.</summary>
internal abstract class MasterLine : IAsyncDisposable
{
    /// <summary>What messages call the far end, such as 192.0.2.7:20000.</summary>
    public abstract string Name { get; }

    /// <summary>Whether a frame never goes on in the next read, as with datagrams.</summary>
    public virtual bool ReadsWholeFrames => false;

    /// <summary>The likely reasons when the far end closes the connection without a word.</summary>
    public string RefusalAdvice { get; init; } = "";

    /// <summary>The next octets, valid until the next call. Empty if none come within the limit.</summary>
    /// <exception cref="IOException">The connection has ended.</exception>
    public abstract ValueTask<ReadOnlyMemory<byte>> ReadAsync(TimeSpan limit, CancellationToken cancellationToken);

    public abstract ValueTask WriteAsync(byte[] octets, CancellationToken cancellationToken);

    /// <summary>While true, closing throws away what the system has yet to deliver, even if the process is killed.</summary>
    public virtual void DiscardOnClose(bool discard)
    {
    }

    /// <summary>Whether the far end has taken all that was written. True also where the system cannot tell.</summary>
    public virtual bool IsDelivered() => true;

    /// <summary>Can be called more than once.</summary>
    public abstract ValueTask DisposeAsync();
}
