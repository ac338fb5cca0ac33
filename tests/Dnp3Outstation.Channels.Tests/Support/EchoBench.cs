using System.Collections.Concurrent;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Channels.Tests.Support;

/// <summary>An open channel with an echo in place of the protocol. A peer counts as a master once it has sent anything.</summary>
internal sealed class EchoBench(Channel channel) : IAsyncDisposable
{
    public LogRecorder Log { get; } = new();

    public ConcurrentQueue<Echo> Peers { get; } = new();

    public static async Task<EchoBench> OpenAsync(Channel channel, TimeProvider? time = null, Action<Connection>? greet = null)
    {
        var bench = new EchoBench(channel);
        await channel.OpenAsync(new(time ?? TimeProvider.System, bench.Log, Accept), Cancel);
        return bench;

        IReceiver Accept(Connection connection)
        {
            greet?.Invoke(connection);
            var echo = new Echo(connection);
            bench.Peers.Enqueue(echo);
            return echo;
        }
    }

    /// <summary>Waits for the connection with this number, counted from zero.</summary>
    public async Task<Echo> PeerAsync(int number = 0)
    {
        await UntilAsync(() => Peers.Count > number, () => string.Join('\n', Log.Lines));
        return Peers.ElementAt(number);
    }

    /// <summary>Also checks what every channel promises about closing.</summary>
    public async ValueTask DisposeAsync()
    {
        await channel.CloseAsync().AsTask().Limited();
        Peers.Where(peer => peer.TimesClosed != 1 || peer.CalledAfterClosing).Should().BeEmpty();
        Log.Lines.Should().NotContain(line => line.StartsWith("Error", StringComparison.Ordinal));
    }

    public sealed class Echo(Connection connection) : IReceiver
    {
        public Connection Connection => connection;

        public bool HasMaster => Received > 0;

        public int Received { get; private set; }

        public int Bursts { get; private set; }

        public int TimesClosed { get; private set; }

        public bool CalledAfterClosing { get; private set; }

        /// <summary>The thread that last received, and what it had allocated by then.</summary>
        public (string? Name, long Allocated) LastThread { get; private set; }

        public void Receive(ReadOnlySpan<byte> octets)
        {
            CalledAfterClosing |= TimesClosed > 0;
            LastThread = (Thread.CurrentThread.Name, GC.GetAllocatedBytesForCurrentThread());
            Received += octets.Length;
            connection.Send(octets);
        }

        public void EndOfBurst()
        {
            CalledAfterClosing |= TimesClosed > 0;
            Bursts++;
        }

        public void Closed() => TimesClosed++;

        public Task ClosedAsync() => UntilAsync(() => TimesClosed > 0);
    }
}
