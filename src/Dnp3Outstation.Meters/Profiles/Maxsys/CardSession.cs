using System.Diagnostics.CodeAnalysis;
using System.Text;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Profiles.Maxsys;

/// <summary>One protocol converter card: its restarts, its errors, its clock and the relays that it may not operate.</summary>
/// <remarks>
/// <code>
/// Answering    the meter stops recording                    Idle: silent, with error 31
///              a cold restart, or the transmit timeout      Restarting
/// Idle         the meter records again                      Restarting: still silent, and the clears are forgotten
/// Restarting   the outstation has been rebuilt              Answering
/// </code>
/// Tables that give error 32 or 33 keep the card silent in every state. A lost meter changes no state.
/// </remarks>
[SuppressMessage("Design", "CA1001", Justification = "The watchdog is disposed of when the outstation stops.")]
internal sealed class CardSession(MaxsysProfile profile) : ProfileSession
{
    private const string TablesKey = "maxsys.tables";
    private const long Day = 86_400_000;

    // How long the answer to a cold restart gets for the link's handshake, before the restart forgets it.
    private static readonly TimeSpan TimeForConfirmedAnswer = TimeSpan.FromSeconds(1);

    private volatile MaxsysError[] _errors = [];
    private TransmitWatchdog? _watchdog;
    private bool _isRunning;
    private bool _meterSaysIdle;
    private bool _isIdle;
    private bool _isSilent;
    private bool _isRestarting;

    public IReadOnlyList<MaxsysError> Errors => [.. _errors];

    private CardSetup Setup => profile.SetupOf(Map);

    protected override void Configure(OutstationBuilder builder)
    {
        builder.Address ??= Setup.Address;
        foreach (var line in builder.Channels.OfType<SerialChannel>())
        {
            line.SetDefaults(CardProtocol.Line(Setup, builder.Address.Value));
        }

        builder.OnRestart(OnRestartAsync);
    }

    protected override void OnStart(UpdateBatch batch)
    {
        _isRestarting = false;
        var isFirst = profile.Sessions.TryAdd(Outstation, this);
        Outstation.SetIndication(Indications.LocalControl, Setup.LocalRelays.Count > 0, this);
        DetectNewTables(batch, isFirst);
        Watch(_isRunning);
    }

    protected override void OnRefresh(UpdateBatch batch)
    {
        // A meter that is lost, or has never said, stays in the mode that it was in.
        var wasIdle = _isIdle;
        if (Read(CardPoints.Recording) is { IsOnline: true } recording)
        {
            _meterSaysIdle = recording.Value == 0;
        }

        _isIdle = Setup.Options.Table3.UnitStatus is { } word ? ((word >> CardPoints.RecordingBit) & 1) == 0 : _meterSaysIdle;
        if (wasIdle && !_isIdle)
        {
            ForgetClears();
            Restart("the meter is recording again");
        }

        ShowErrors();

        // Masters must not reach the old events between the end of idle mode and the restart.
        var isSilent = _isIdle || Setup.BootError != MaxsysError.None || (_isSilent && _isRestarting);
        if (isSilent != _isSilent)
        {
            _isSilent = isSilent;
            Outstation.IsSuspended = isSilent;
        }
    }

    protected override async Task RunAsync(CancellationToken stopping)
    {
        Update(_ => Watch(isRunning: true));
        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Update(_ => Watch(isRunning: false));
    }

    protected override CommandStatus? Check(Command command) =>
        Setup.LocalRelays.Contains(command.Point.Index.Value + 1) ? CommandStatus.Local : base.Check(command);

    protected override ValueTask<bool> OnTimeWriteAsync(RequestSource source, Timestamp time, CancellationToken cancellationToken)
    {
        var clock = Outstation.Time;
        var seconds = (time.Milliseconds - clock.Milliseconds) / 1000;
        if (seconds is >= short.MinValue and <= short.MaxValue && time.Milliseconds / Day == clock.Milliseconds / Day)
        {
            return base.OnTimeWriteAsync(source, time, cancellationToken);
        }

        Logger.ClockStepRefused(clock, time);
        return new(false);
    }

    private async ValueTask OnRestartAsync(RestartKind kind, CancellationToken cancellationToken)
    {
        if (kind == RestartKind.Warm)
        {
            return;
        }

        if (Outstation.Masters.Any(master => master.Link.Confirms == LinkConfirms.Always))
        {
            await Task.Delay(TimeForConfirmedAnswer, Time, cancellationToken).ConfigureAwait(false);
        }

        Update(_ => Restart("a master asked for a cold restart"));
    }

    /// <summary>Compares the tables with those of the last start, which with a store may have been in an earlier process.</summary>
    private void DetectNewTables(UpdateBatch batch, bool isFirst)
    {
        var tables = Encoding.UTF8.GetBytes(Setup.Fingerprint);
        var before = Outstation.GetState(TablesKey);
        if (tables.AsSpan().SequenceEqual(before))
        {
            return;
        }

        batch.SetState(TablesKey, tables);
        if (before is null)
        {
            return;
        }

        ForgetClears();
        Logger.CardRestarts("its tables have changed");
        if (isFirst)
        {
            // The stored events carry the old tables' numbering.
            Rebuild();
        }
    }

    private void Restart(string reason)
    {
        Logger.CardRestarts(reason);
        _isRestarting = true;
        Rebuild();
    }

    private void Watch(bool isRunning)
    {
        _watchdog?.Dispose();
        _isRunning = isRunning;
        _watchdog = isRunning && Setup.TransmitTimeout is { } timeout ? new(Outstation, Time, timeout, OnTransmitTimeout) : null;
    }

    private void OnTransmitTimeout()
    {
        try
        {
            Update(_ => Restart("no master has sent anything within the transmit timeout"));
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            // On a timer's thread it would end the process.
            Logger.ResetFailed(exception);
        }
    }

    private void ShowErrors()
    {
        Show(MaxsysError.MeterCommunication, IsMeterLost, "the meter does not answer");
        Show(MaxsysError.MeterIdle, _isIdle, "the meter is idle, so DNP3 has stopped");
        Show(MaxsysError.InvalidTable0, Setup.BootError == MaxsysError.InvalidTable0, "the meter has no table 32, so DNP3 is off");
        Show(MaxsysError.InvalidTable32, Setup.BootError == MaxsysError.InvalidTable32, "table32.mode is not 0x000C, so DNP3 is off");
    }

    private void Show(MaxsysError error, bool holds, string meaning)
    {
        if (holds == Array.IndexOf(_errors, error) >= 0)
        {
            return;
        }

        _errors = [.. (holds ? _errors.Append(error) : _errors.Except([error])).Order()];
        if (holds)
        {
            Logger.CardError((int)error, meaning);
        }
        else
        {
            Logger.CardErrorEnded((int)error);
        }
    }
}
