namespace Dnp3Outstation.Meters.Modbus;

/// <summary>
/// An open line, whose octets are taken as they come. Timeouts therefore cancel no read, which serial ports do badly, and the time of
/// the last octet is known even between requests. An error, the end of the stream or an abort breaks it for good. A reply that came
/// before that is still found.
/// </summary>
/// <param name="time">The source of time and timers.</param>
internal abstract class ModbusLine(TimeProvider time) : IAsyncDisposable
{
    /// <summary>The most that is read at once, which is more than any reply.</summary>
    protected const int ChunkLength = 512;

    protected const string Closed = "the line was closed";

    private const int Capacity = 4096;

    private readonly byte[] _received = new byte[Capacity];
    private int _count;
    private long _total;
    private long _lastOctet = time.GetTimestamp();
    private Exception? _fault;

    /// <summary>Where a request is built. It is the line's own, as a stream that was given up may still be reading it.</summary>
    public byte[] Outgoing { get; } = new byte[RtuFraming.MaxFrameLength];

    /// <summary>Is set when it is worth searching again.</summary>
    public Wakeup Changed { get; } = new(time);

    public bool IsBroken => Volatile.Read(ref _fault) is not null;

    public bool HasUnreadOctets => Volatile.Read(ref _count) > 0;

    public long OctetsReceived => Volatile.Read(ref _total);

    public TimeSpan Silence => time.GetElapsedTime(Volatile.Read(ref _lastOctet));

    protected Lock Gate { get; } = new();

    /// <summary>Sends the first octets of <see cref="Outgoing"/>.</summary>
    public abstract Task SendAsync(int length);

    /// <summary>Closes the line, and drops whatever has not reached the other end. That is so by the time any call returns.</summary>
    public abstract void Abort();

    /// <summary>Takes in the octets that have reached this machine, where they might otherwise still be waiting for a thread.</summary>
    public virtual void CatchUp()
    {
    }

    public void Discard()
    {
        CatchUp();
        lock (Gate)
        {
            _count = 0;
        }
    }

    /// <summary>Searches what has come in, and copies the PDU that is found.</summary>
    public ReplySearch Search(ReplyFinder find, ModbusRequest request, int sentLength, Span<byte> pdu)
    {
        lock (Gate)
        {
            var received = _received.AsSpan(0, _count);
            var search = find(received, Outgoing.AsSpan(0, sentLength), request);
            if (search is { IsFound: false, Broken: false } && _fault is not null)
            {
                throw new IOException(_fault.Message, _fault);
            }

            search.PduIn(received).CopyTo(pdu);
            Drop(search.Consumed);
            return search;
        }
    }

    public ValueTask DisposeAsync()
    {
        Changed.Dispose();
        return CloseAsync();
    }

    protected abstract ValueTask CloseAsync();

    protected void Publish(ReadOnlySpan<byte> octets, Exception? fault = null)
    {
        lock (Gate)
        {
            Drop(Math.Max(0, _count + octets.Length - Capacity));
            octets.CopyTo(_received.AsSpan(_count));
            _count += octets.Length;
            _total += octets.Length;
            _lastOctet = time.GetTimestamp();
            _fault ??= fault;
        }

        Changed.Set();
    }

    protected void PublishEnd() => Publish([], new EndOfStreamException("the other end closed the connection"));

    private void Drop(int octets)
    {
        _received.AsSpan(octets.._count).CopyTo(_received);
        _count -= octets;
    }
}
