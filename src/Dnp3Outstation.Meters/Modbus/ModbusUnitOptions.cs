namespace Dnp3Outstation.Meters.Modbus;

/// <summary>The timeout, retries and other timing of one Modbus unit.</summary>
public sealed record ModbusUnitOptions
{
    /// <summary>How long to wait for a reply, on top of the time that the octets take on a serial line. 1 s by default.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How often a failed read is repeated. 2 by default. A write is never repeated, as it may have been carried out.</summary>
    public int Retries { get; init; } = 2;

    /// <summary>The minimum idle time before a request, for a unit that needs more than RTU's 3.5 characters.</summary>
    public TimeSpan Pause { get; init; }

    /// <summary>
    /// The maximum back-off for a unit that has stopped answering. During a back-off, reads fail without being sent. It starts at
    /// <see cref="Timeout"/> and doubles with each failure. 30 s by default; zero disables it.
    /// </summary>
    public TimeSpan MaxBackOff { get; init; } = TimeSpan.FromSeconds(30);

    internal void Validate()
    {
        Setting.InRange(nameof(Timeout), Timeout, TimeSpan.FromMilliseconds(1), TimeSpan.FromMinutes(1));
        Setting.InRange(nameof(Retries), Retries, 0, 10);
        Setting.InRange(nameof(Pause), Pause, TimeSpan.Zero, TimeSpan.FromSeconds(10));
        Setting.InRange(nameof(MaxBackOff), MaxBackOff, TimeSpan.Zero, TimeSpan.FromHours(1));
    }
}
