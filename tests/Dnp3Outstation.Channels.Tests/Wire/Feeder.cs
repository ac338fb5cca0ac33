using Dnp3Outstation.Points;

namespace Dnp3Outstation.Channels.Tests.Wire;

/// <summary>A running outstation with one analog input, on simulated time so that no timeout depends on the machine's load.</summary>
internal sealed record Feeder(Outstation Outstation, AnalogInput Volts, LogRecorder Log, WatchedTime Time) : IAsyncDisposable
{
    /// <summary>Read g30v2, index 0.</summary>
    public const string Poll = "C1 01 1E02 00 00 00";

    public static async Task<Feeder> StartAsync(Action<OutstationBuilder> describe, int address = 10)
    {
        var (log, time) = (new LogRecorder(), new WatchedTime());
        var builder = new OutstationBuilder(address).UseLogging(log).UseTimeProvider(time);
        var volts = builder.Points.AddAnalogInput(0, "volts", new() { Class = EventClass.Class1, EventVariation = 2 });
        describe(builder);
        var outstation = builder.Build();
        outstation.Update(volts, address, mode: UpdateMode.Initial);
        await outstation.StartAsync(Cancel);
        return new(outstation, volts, log, time);
    }

    public System.Net.IPEndPoint Listening => Outstation.Channels.OfType<TcpServerChannel>().Single().LocalEndPoint;

    public async ValueTask DisposeAsync()
    {
        await Outstation.DisposeAsync().AsTask().Limited();
        Log.Count("Error:").Should().Be(0, string.Join('\n', Log.Lines));
    }
}

internal static class FeederPolling
{
    /// <summary>Reads the analog input of a <see cref="Feeder"/>, which starts out holding the outstation's address.</summary>
    public static async Task PollAsync(this WireMaster master, int? expected = null) =>
        (await master.AskAsync(Feeder.Poll)).ShouldBe($"C1 81 ???? 1E02 00 00 00 01 {expected ?? master.Outstation:X2}00");
}
