using Dnp3Outstation.Link;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Testing;

/// <summary>
/// A running outstation on simulated time, with a master connected in memory. Handlers, notifications and commits start on the calling
/// thread. Unless they await something, they have finished when the call returns.
/// </summary>
public sealed class TestBench : IAsyncDisposable
{
    // Real time, and only ever spent by a test that fails.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private TestBench(Outstation outstation, MemoryChannel channel, FakeTimeProvider time)
    {
        Outstation = outstation;
        Time = time;
        var first = outstation.Masters[0];
        Channel = outstation.Channels.OfType<MemoryChannel>().FirstOrDefault(other => other.Name == first.Channel) ?? channel;
        Master = first.RemoteAddress is { } remote ? Connect(first.Address, $"{remote}") : Connect(first.Address);
    }

    /// <summary>The outstation under test.</summary>
    public Outstation Outstation { get; }

    /// <summary>The outstation's time, which stands still until you advance it.</summary>
    public FakeTimeProvider Time { get; }

    /// <summary>The channel in memory.</summary>
    public MemoryChannel Channel { get; }

    /// <summary>A master with the link address of the outstation's first, from its IP address if it is tied to one.</summary>
    public TestMaster Master { get; }

    /// <summary>Adds a channel in memory to the builder, and builds and starts the outstation. Its other channels open too.</summary>
    /// <param name="builder">The outstation's points, handlers and options.</param>
    /// <param name="time">By default the builder's own, if that is simulated; else a new one at 2020-01-01T00:00:00Z.</param>
    /// <param name="cancellationToken">Ends the start.</param>
    public static async Task<TestBench> StartAsync(
        OutstationBuilder builder, FakeTimeProvider? time = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(builder);
        time ??= builder.TimeProvider as FakeTimeProvider ?? new(new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero));
        var channel = builder.Channels.OfType<MemoryChannel>().FirstOrDefault() ?? new();
        var outstation = Simulate(builder, channel, time).Build();
        try
        {
            await outstation.StartAsync(cancellationToken).ConfigureAwait(false);
            return new(outstation, channel, time);
        }
        catch
        {
            await outstation.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Connects another master, or the same one again.</summary>
    /// <param name="master">Its link address.</param>
    /// <param name="remoteAddress">The IP address that it seems to come from.</param>
    public TestMaster Connect(LinkAddress master, string remoteAddress = "127.0.0.1") =>
        TestMaster.Over(Channel.Connect(remoteAddress), new() { Outstation = Outstation.Address, Master = master, Timeout = Patience });

    /// <summary>Replays a recording through <see cref="Master"/>. Where it has times, simulated time passes as it did then.</summary>
    public Task<ReplayResult> ReplayAsync(
        Recording recording, ReplayOptions? options = null, CancellationToken cancellationToken = default) =>
        new Replay(Master, options ?? new(), Time).RunAsync(recording, cancellationToken);

    /// <summary>Stops the outstation and disposes of it.</summary>
    public ValueTask DisposeAsync() => Outstation.DisposeAsync();

    internal static OutstationBuilder Simulate(OutstationBuilder builder, MemoryChannel channel, FakeTimeProvider time)
    {
        builder.Services = builder.Services with { Time = time, Dispatch = work => work() };
        return builder.Channels.Contains(channel) ? builder : builder.AddChannel(channel);
    }
}
