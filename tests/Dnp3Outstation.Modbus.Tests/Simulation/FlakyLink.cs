using System.Threading.Channels;

namespace Dnp3Outstation.Modbus.Tests.Simulation;

/// <summary>
/// TCP over a link that fails, as a kernel behaves: what has been written stays queued while the link is down, and is sent again at
/// doubling intervals, in order, for as long as its connection has not been aborted. Nothing moves except in <see cref="Step"/>.
/// </summary>
internal sealed class FlakyLink(TimeProvider time, Random random)
{
    private static readonly TimeSpan FirstRetransmission = TimeSpan.FromMilliseconds(200);

    private readonly Lock _gate = new();
    private readonly List<Connection> _connections = [];
    private TaskCompletionSource _up = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private DateTimeOffset _changeAt;
    private bool _isUp;

    /// <summary>Whether an outage may begin, and single segments be lost.</summary>
    public bool Misbehaves { get; set; } = true;

    /// <summary>Whether closing leaves the queue to be delivered, as a plain close does.</summary>
    public bool Lingers { get; init; }

    public async ValueTask<Stream> ConnectAsync(CancellationToken cancellationToken)
    {
        await Volatile.Read(ref _up).Task.WaitAsync(cancellationToken).ConfigureAwait(false);
        lock (_gate)
        {
            _connections.Add(new(this));
            return _connections[^1];
        }
    }

    /// <summary>Moves what is due. The device says what it sends back for a request, and after how long.</summary>
    public void Step(Func<byte[], IEnumerable<(byte[] Octets, TimeSpan Delay)>> device)
    {
        var now = time.GetUtcNow();
        lock (_gate)
        {
            ChangeWeather(now);
            _connections.RemoveAll(connection => connection.IsClosed && connection.Requests.Count == 0);
            foreach (var connection in _connections)
            {
                while (Transmit(connection.Requests, now) is { } request)
                {
                    foreach (var (octets, delay) in device(request))
                    {
                        connection.Replies.Enqueue(new(octets) { DueAt = now + delay });
                    }
                }

                while (Transmit(connection.Replies, now) is { } reply)
                {
                    connection.Inbox.Writer.TryWrite(reply);
                }
            }
        }
    }

    private void ChangeWeather(DateTimeOffset now)
    {
        if (_isUp ? now < _changeAt || !Misbehaves : now < _changeAt && Misbehaves)
        {
            return;
        }

        _isUp = !_isUp;
        _changeAt = now + TimeSpan.FromMilliseconds(_isUp ? random.Next(2000, 20_000) : random.Next(100, 9000));
        if (_isUp)
        {
            _up.SetResult();
        }
        else
        {
            Volatile.Write(ref _up, new(TaskCreationOptions.RunContinuationsAsynchronously));
        }
    }

    private byte[]? Transmit(Queue<Segment> queue, DateTimeOffset now)
    {
        if (!queue.TryPeek(out var segment) || now < segment.DueAt)
        {
            return null;
        }

        if (_isUp && !(Misbehaves && random.Next(12) == 0))
        {
            return queue.Dequeue().Octets;
        }

        segment.DueAt = now + (FirstRetransmission * Math.Pow(2, segment.Losses++));
        return null;
    }

    private sealed class Segment(byte[] octets)
    {
        public byte[] Octets => octets;

        public DateTimeOffset DueAt { get; set; }

        public int Losses { get; set; }
    }

    private sealed class Connection(FlakyLink link) : MemoryStream
    {
        public Queue<Segment> Requests { get; } = new();

        public Queue<Segment> Replies { get; } = new();

        public Channel<byte[]> Inbox { get; } = Channel.CreateUnbounded<byte[]>();

        public bool IsClosed { get; private set; }

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            var octets = await Inbox.Reader.ReadAsync(cancellationToken).ConfigureAwait(false);
            octets.CopyTo(buffer);
            return octets.Length;
        }

        public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
        {
            lock (link._gate)
            {
                ObjectDisposedException.ThrowIf(IsClosed, this);
                Requests.Enqueue(new(buffer.ToArray()));
                return default;
            }
        }

        protected override void Dispose(bool disposing)
        {
            lock (link._gate)
            {
                IsClosed = true;
                if (!link.Lingers)
                {
                    Requests.Clear();
                }
            }

            base.Dispose(disposing);
        }
    }
}
