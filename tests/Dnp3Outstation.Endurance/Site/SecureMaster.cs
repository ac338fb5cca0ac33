using System.Security.Cryptography;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Decoding;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Endurance.Site;

/// <summary>
/// The master of one meter's outstation, under Secure Authentication. It changes its session keys, sends setpoints and reconnects, and
/// between its connections a stranger tries a control. It must get every reading, and no ONLINE value that the meter did not give.
/// </summary>
internal sealed class SecureMaster(string address, FlakyMeter meter, SecretKey key, bool takesUnsolicited, int seed)
{
    private readonly Random _random = new(seed);
    private int _setpoint;
    private volatile int _lastReading;

    public int LastReading => _lastReading;

    public int EventsNotOnline { get; private set; }

    public int KeyChanges { get; private set; }

    public int Controls { get; private set; }

    public int Forgeries { get; private set; }

    public async Task RunAsync(CancellationToken stopping)
    {
        do
        {
            await ConverseAsync(stopping);
            await ForgeAsync();
        }
        while (!stopping.IsCancellationRequested);
    }

    /// <summary>With the meter at rest, everything must come right, and a control must work.</summary>
    public async Task CatchUpAsync()
    {
        await using var master = await ConnectAsync();
        for (var tries = 0; tries < 600; tries++)
        {
            var response = await master.PollAsync();
            Take(response);
            var isOnline = response.Values.Where(value => value.Type is not null).All(IsOnline);
            if (isOnline && response[PointType.AnalogInput, 0].Value == meter.Reading)
            {
                Take(await master.ReadEventsAsync());
                TrialFailedException.Unless(LastReading == meter.Reading, $"{address} has no event of reading {LastReading + 1}.");
                await SetKeysAsync(master);
                if (await OperateAsync(master))
                {
                    return;
                }
            }

            await Task.Delay(100);
        }

        throw new TrialFailedException($"{address} has not recovered a minute after its meter did.");
    }

    private static bool IsOnline(DecodedObject item) => item.Quality is { } quality && quality.HasFlag(Quality.Online);

    private async Task<TestMaster> ConnectAsync()
    {
        var options = new TestMasterOptions { Timeout = TimeSpan.FromMinutes(1), FirstSequence = _random.Next(16) };
        var master = await TestMaster.ConnectTcpAsync(address, options);
        master.OnUnsolicited = Take;
        return master;
    }

    private async Task ConverseAsync(CancellationToken stopping)
    {
        await using var master = await ConnectAsync();
        await SetKeysAsync(master);
        if (takesUnsolicited)
        {
            Take(await master.EnableUnsolicitedAsync(CancellationToken.None));
        }

        for (var turns = _random.Next(100); turns > 0 && !stopping.IsCancellationRequested; turns--)
        {
            await (turns % 25 == 0 ? SetKeysAsync(master) : turns % 10 == 0 ? OperateAsync(master) : Task.CompletedTask);
            Take(await (takesUnsolicited ? master.RequestAsync("01 3C01 06", default) : master.PollAsync(default)));
            await master.ListenAsync(TimeSpan.FromMilliseconds(50), CancellationToken.None);
        }
    }

    private async Task SetKeysAsync(TestMaster master)
    {
        await master.AuthenticateAsync(new() { UpdateKey = key, AggressiveMode = _random.Next(2) == 0 });
        KeyChanges++;
    }

    /// <summary>A control may fail while the meter misbehaves. The meter itself checks that none comes twice or out of order.</summary>
    private async Task<bool> OperateAsync(TestMaster master)
    {
        var control = Control.Analog(0, ++_setpoint, variation: 1);
        var answer = await (_random.Next(2) == 0 ? master.SelectAndOperateAsync(control) : master.DirectOperateAsync(control));
        var blamesMeter = answer.Status is CommandStatus.ProcessingLimited or CommandStatus.DownstreamFail;
        TrialFailedException.Unless(
            answer.IsSuccess ? meter.Setpoint == _setpoint : blamesMeter,
            $"{address} answered setpoint {_setpoint} with {answer}, and its meter has {meter.Setpoint}.");
        Controls += answer.IsSuccess ? 1 : 0;
        return answer.IsSuccess;
    }

    private async Task ForgeAsync()
    {
        await using var stranger = await ConnectAsync();
        try
        {
            // The wait is short, because an outstation that has refused a few keys refuses the next in silence.
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(2));
            if (_random.Next(2) == 0)
            {
                await stranger.AuthenticateAsync(new() { UpdateKey = new(RandomNumberGenerator.GetBytes(32)) }, patience.Token);
            }

            var answer = await stranger.DirectOperateAsync(Control.Analog(0, FlakyMeter.Forged, variation: 1), patience.Token);
            TrialFailedException.Unless(!answer.IsSuccess, $"{address} has obeyed a stranger.");
        }
        catch (Exception refusal) when (refusal is NotAuthenticatedException or OperationCanceledException)
        {
        }

        Forgeries++;
    }

    private void Take(Response response)
    {
        var hasLost = response.Indications.HasFlag(Indications.EventBufferOverflow);
        TrialFailedException.Unless(!hasLost && response.Refusal is null, $"{address} sent: {response}");
        foreach (var change in response.Events.Where(change => change.Type is not null))
        {
            EventsNotOnline += IsOnline(change) ? 0 : 1;
            if (IsOnline(change))
            {
                TakeEvent(change);
            }
        }

        // One reply is one update, so the static values are all of one reading.
        if (response.Values.Count > 0 && response[PointType.AnalogInput, 0] is { Value: { } reading } first && IsOnline(first))
        {
            var (voltage, energy) = (response[PointType.AnalogInput, 1], response[PointType.Counter, 0]);
            TrialFailedException.Unless(
                (!IsOnline(voltage) || voltage.Value == FlakyMeter.VoltageAt(reading))
                    && (!IsOnline(energy) || energy.Value == FlakyMeter.EnergyAt(reading)),
                $"{address} shows values that are not those of one reading: {response}");
        }
    }

    /// <summary>An event may come again, after a confirm that was lost or when its point is back online.</summary>
    private void TakeEvent(DecodedObject change)
    {
        var value = change.Value!.Value;
        var isTrue = change.Quality == Quality.Online && (change.Type, change.Index) switch
        {
            (PointType.AnalogInput, 0) => value >= 1 && value <= meter.Reading,
            (PointType.AnalogInput, 1) => value == FlakyMeter.VoltageAt(Math.Round((value - FlakyMeter.VoltageAt(0)) * 8)),
            _ => value > FlakyMeter.EnergyAt(0) && value <= FlakyMeter.EnergyAt(meter.Reading) && (value - FlakyMeter.EnergyAt(0)) % 3 == 0,
        };
        TrialFailedException.Unless(isTrue, $"{address} sent {change}, which its meter never gave.");
        if (change is { Type: PointType.AnalogInput, Index: 0 } && value > LastReading)
        {
            TrialFailedException.Unless(value == LastReading + 1, $"{address} has no event of reading {LastReading + 1}.");
            _lastReading = (int)value;
        }
    }
}
