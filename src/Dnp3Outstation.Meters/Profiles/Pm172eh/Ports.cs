using Dnp3Outstation.Channels;
using Dnp3Outstation.Serial;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>
/// Makes the communications registers take effect. The outstation's own port gives the address, the protocol and the settings of its
/// first serial channel; the other port gives the settings of a second one. Guarded by the meter's lock.
/// </summary>
/// <remarks>
/// The ports are in step with the set-up, or a change is waiting. A write to their registers starts the wait. It ends after 100 ms, or
/// when the outstation stops, and the set-up of that moment is applied. An address that is taken is put back in its register.
/// </remarks>
internal sealed class Ports(Pm172ehSession session)
{
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(100);

    private SerialRegisters[] _lines = [];
    private Setup? _inForce;
    private ITimer? _timer;

    /// <summary>Returns the start-up set-up, in which the application's address and serial settings win over the registers.</summary>
    /// <exception cref="ArgumentException">The meter cannot have that address or setting.</exception>
    public Setup Prepare(OutstationBuilder builder, Setup setup)
    {
        var port = setup.Port;
        builder.Address ??= setup[port.Address];
        setup = setup.With(port.Address, Setting.InRange("The address of a PM172EH", builder.Address.Value.Value, 0, byte.MaxValue));
        _lines = [.. builder.Channels.OfType<SerialChannel>().Zip([port, port.Other], (channel, its) => new SerialRegisters(its, channel))];
        _inForce = _lines.Aggregate(setup, (shown, line) => line.Prepare(shown));
        return _inForce;
    }

    /// <summary>Applies the set-up after the answer to the request that changed it has gone out as before.</summary>
    public void ApplyLater()
    {
        var port = session.Setup.Port;
        if (session.Setup.DifferencesFrom(_inForce!).Any(index => port.ActsOn(index) || port.Other.ActsOn(index)))
        {
            _timer ??= session.Time.CreateTimer(_ => session.Update(Apply), null, Delay, Timeout.InfiniteTimeSpan);
        }
    }

    public void Apply(Points.UpdateBatch batch)
    {
        _timer?.Dispose();
        var (before, after, port) = (_inForce!, session.Setup, session.Setup.Port);
        _inForce = after;
        _timer = null;
        Array.ForEach(_lines, line => line.Apply(before, after));
        if (after[port.Protocol] != before[port.Protocol] && after[port.Protocol] != PortRegisters.Dnp3)
        {
            session.Logger.ProtocolChanged(after[port.Protocol] == 0 ? "ASCII" : "Modbus RTU");
            session.Outstation.IsSuspended = true;
        }

        try
        {
            if (after[port.Address] != before[port.Address])
            {
                session.Outstation.Address = after[port.Address];
            }
        }
        catch (ChannelException taken)
        {
            session.Logger.AddressTaken(before[port.Address], taken.Message);
            _inForce = after.With(port.Address, before[port.Address]);
            session.Adopt(_inForce, batch);
        }
    }
}
