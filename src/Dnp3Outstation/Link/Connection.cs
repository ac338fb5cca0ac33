using System.Net;

namespace Dnp3Outstation.Link;

/// <summary>One open connection to masters: a socket, a UDP peer, a serial line or a stream.</summary>
public abstract class Connection
{
    private int _masters;

    private protected Connection()
    {
    }

    /// <summary>The name of the channel that this connection belongs to.</summary>
    public abstract string ChannelName { get; }

    /// <summary>The peer's network address, or null on a serial line or a plain stream.</summary>
    public virtual IPEndPoint? RemoteEndPoint => null;

    /// <summary>True for a line that all its masters share, and that stays open when one of them leaves.</summary>
    internal virtual bool IsPermanent => false;

    /// <summary>True for UDP, which a master can use beside another connection.</summary>
    internal virtual bool CarriesDatagrams => false;

    /// <summary>True while a master that has sent a good frame uses the connection.</summary>
    internal bool HasMaster => Volatile.Read(ref _masters) > 0;

    /// <summary>Set once the protocol has given the connection up, so that frames still on their way cannot win it back.</summary>
    internal bool IsRetired { get; private set; }

    /// <summary>
    /// Stops DNP3 on this connection's channel, until the outstation is started again, and gives the open stream to the caller,
    /// who must dispose of it.
    /// </summary>
    /// <exception cref="NotSupportedException">The channel carries datagrams.</exception>
    /// <exception cref="IOException">The connection has closed.</exception>
    public abstract ValueTask<Stream> HandOverAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// Sends whole frames, in one write where the medium allows. Runs under an outstation's lock, on any thread, so it never blocks,
    /// throws or calls back: it queues what cannot go at once, and past the queue's limit it closes a socket, or drops a line's write.
    /// </summary>
    internal abstract void Send(ReadOnlySpan<byte> frames);

    /// <summary>Writes at once what <see cref="Send"/> has held back to write with more. Runs under an outstation's lock.</summary>
    internal virtual void Flush()
    {
    }

    /// <summary>
    /// Starts closing. Runs under an outstation's lock, like <see cref="Send"/>; the receiver is told from another thread.
    /// </summary>
    internal abstract void Close(string reason);

    /// <summary>How long a write occupies a slow line, delays included. Timeouts for the answer start after it.</summary>
    internal virtual TimeSpan TimeToSend(int octets) => TimeSpan.Zero;

    internal bool HasSameHostAs(Connection other) => RemoteEndPoint?.Address.Equals(other.RemoteEndPoint?.Address) == true;

    internal void MasterJoined() => Interlocked.Increment(ref _masters);

    internal void MasterLeft() => Interlocked.Decrement(ref _masters);

    /// <summary>Closes the connection unless it is a line, or another master still uses it.</summary>
    internal void RetireIfUnused(string reason)
    {
        if (!IsPermanent && !HasMaster)
        {
            IsRetired = true;
            Close(reason);
        }
    }
}
