using Dnp3Outstation.Meters.Modbus;

namespace Dnp3Outstation.Web;

/// <summary>Who may see the commissioning page, and what they may do. With no password or token, only this machine is answered.</summary>
public sealed class Dnp3PageOptions
{
    private const int ShortestSecret = 8;

    /// <summary>The password for signing in to the page. At least 8 characters.</summary>
    public string? Password { get; init; }

    /// <summary>
    /// The bearer token for scripts and Prometheus. At least 8 characters. If there is a password too, the token cannot force inputs.
    /// </summary>
    public string? Token { get; init; }

    /// <summary>Whether inputs can be forced. It needs a password or a token. False by default.</summary>
    public bool AllowForcing { get; init; }

    /// <summary>The maximum time for which an input can be forced, up to a day. An hour by default.</summary>
    public TimeSpan MaxForceDuration { get; init; } = TimeSpan.FromHours(1);

    /// <summary>The DNS names by which the page is reached, other than localhost and this machine's own.</summary>
    public IReadOnlyList<string> Hosts { get; init; } = [];

    /// <summary>Modbus lines to show, by name, for outstations that are built in code. A gateway's own are always shown.</summary>
    public IReadOnlyDictionary<string, ModbusClient>? ModbusLines { get; init; }

    internal bool HasSecret => Password is not null || Token is not null;

    internal void Validate()
    {
        var fault = Password?.Length < ShortestSecret ? $"{nameof(Password)} must have at least {ShortestSecret} characters."
            : Token?.Length < ShortestSecret ? $"{nameof(Token)} must have at least {ShortestSecret} characters."
            : AllowForcing && !HasSecret ? $"{nameof(AllowForcing)} needs a {nameof(Password)} or a {nameof(Token)}."
            : MaxForceDuration < TimeSpan.FromSeconds(1) || MaxForceDuration > TimeSpan.FromDays(1)
                ? $"{nameof(MaxForceDuration)} must be from a second to a day."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
