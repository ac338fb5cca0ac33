using Dnp3Outstation.Meters.Backends;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Quantities;
using Dnp3Outstation.Meters.Tests.Support;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>Runs a Modbus meter with no outstation, and keeps the latest of what it publishes.</summary>
internal sealed class RunningMeter : MeterContext, IAsyncDisposable
{
    private readonly Dictionary<string, Reading> _latest = [];
    private readonly CancellationTokenSource _stop = new();
    private readonly ModbusClient _client;
    private readonly ModbusMeter _meter;
    private readonly Task _running;

    public RunningMeter(PointList map, ModbusEndpoint endpoint, TimeProvider time, ModbusMeterOptions? options = null)
    {
        Time = time;
        _client = new(endpoint, time);
        _meter = new(map, _client, options);
        _running = _meter.RunAsync(this, _stop.Token);
    }

    public override TimeProvider Time { get; }

    public bool Trouble { get; private set; }

    /// <summary>The points that have been published as lost at any time.</summary>
    public HashSet<string> EverLost { get; } = [];

    public Reading this[string name]
    {
        get
        {
            lock (_latest)
            {
                return _latest.GetValueOrDefault(name);
            }
        }
    }

    public static Task UntilAsync(Func<bool> condition, Action? meanwhile) => Eventually.TrueAsync(() =>
    {
        meanwhile?.Invoke();
        return condition();
    });

    public Task UntilAsync(string name, ReadingQuality quality = ReadingQuality.Good, Action? meanwhile = null) =>
        UntilAsync(() => this[name].Quality == quality, meanwhile);

    public async Task<CommandResult> ExecuteAsync(MeterCommand command) => await _meter.ExecuteAsync(command, CancellationToken.None);

    public override void Publish(params ReadOnlySpan<Reading> readings)
    {
        lock (_latest)
        {
            foreach (var reading in readings)
            {
                _latest[reading.Quantity.Name] = reading;
                if (reading.Quality == ReadingQuality.CommunicationLost)
                {
                    EverLost.Add(reading.Quantity.Name);
                }
            }
        }
    }

    public override void SetTrouble(bool trouble) => Trouble = trouble;

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => _running);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        await _client.DisposeAsync();
        _stop.Dispose();
    }
}
