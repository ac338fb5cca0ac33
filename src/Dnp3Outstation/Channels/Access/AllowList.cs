using System.Globalization;
using System.Net;

namespace Dnp3Outstation.Channels;

/// <summary>The addresses and networks that may reach a channel.</summary>
public sealed class AllowList
{
    internal const string Refusal = "it is not on the allow-list";

    private readonly IPNetwork[] _networks;

    /// <summary>Allows addresses, such as <c>192.0.2.7</c>, and networks, such as <c>192.0.2.0/24</c> or <c>2001:db8::/32</c>.</summary>
    /// <exception cref="ArgumentException">There is no entry, or one is neither an address nor a network.</exception>
    public AllowList(params IEnumerable<string> entries)
    {
        _networks = [.. entries.Select(Parse)];
        if (_networks.Length == 0)
        {
            throw new ArgumentException("The allow-list is empty, but must have an address or a network. Leave it out to allow everyone.");
        }
    }

    /// <summary>Whether an address is allowed. An IPv4 address is the same whether or not it is mapped into IPv6.</summary>
    public bool Contains(IPAddress address)
    {
        ArgumentNullException.ThrowIfNull(address);
        var plain = NetworkAddress.Plain(address);
        return Array.Exists(_networks, network => network.Contains(plain));
    }

    /// <summary>The networks, separated by commas.</summary>
    public override string ToString() => string.Join(", ", _networks);

    private static IPNetwork Parse(string entry)
    {
        var parts = entry.Split('/', 2, StringSplitOptions.TrimEntries);
        if (!NetworkAddress.TryParse(parts[0], out var address))
        {
            throw Bad(entry, "must be an IP address, or a network such as 192.0.2.0/24");
        }

        var octets = address.GetAddressBytes();
        var prefix = octets.Length * 8;
        if (parts.Length == 2
            && (!int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out prefix) || prefix > octets.Length * 8))
        {
            throw Bad(entry, $"its prefix length must be from 0 to {octets.Length * 8}");
        }

        // Set host bits usually mean a mistyped prefix, which would let in far more than was meant.
        if (Enumerable.Range(prefix, (octets.Length * 8) - prefix).Any(bit => (octets[bit / 8] & (0x80 >> (bit % 8))) != 0))
        {
            throw Bad(entry, $"a network's address must have no bit set after the first {prefix}");
        }

        return address.IsIPv4MappedToIPv6 ? new(address.MapToIPv4(), prefix - 96) : new(new IPAddress(octets), prefix);
    }

    private static ArgumentException Bad(string entry, string rule) =>
        new($"An allow-list entry is {PlainText.Quote(entry)}, but {rule}.");
}
