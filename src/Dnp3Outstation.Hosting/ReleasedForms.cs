using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using Dnp3Outstation.Gateway.Configuration;

namespace Dnp3Outstation.Hosting;

/// <summary>What the section of <c>AddOutstation</c> takes beyond the common grammar, because release 0.1.0 read it rightly.</summary>
internal static class ReleasedForms
{
    // Left blank, any other key has its default. That is how an environment variable removes a file's value.
    private static readonly string[] NeverBlank = ["TCP", "DIAL", "UDP", "CERTIFICATE", "KEY", "PASSWORD", "AUTHORITY", "PINNED"];

    /// <summary>A duration, also in .NET's forms such as <c>1.12:00:00</c>.</summary>
    public static Kind<TimeSpan> Interval { get; } = Kinds.Duration with { TryParse = TryInterval };

    public static Kind<TimeSpan> IntervalOrDays { get; } = Kinds.Duration with { TryParse = TryIntervalOrDays };

    /// <summary>An IP address, also in brackets.</summary>
    public static Kind<IPAddress> PeerAddress { get; } =
        Kinds.IpAddress with { TryParse = TryPeerAddress, Expected = "one IP address, written in full and without leading zeros" };

    /// <summary>A file under the content root, or failing that under the current folder.</summary>
    public static Kind<string> ContentPath { get; } = Kinds.FilePath with { TryParse = TryContentPath };

    /// <summary>Takes blank values as not given, and masters under names of the user's choice as a list.</summary>
    public static Node Normalize(Node node, Findings findings) => node switch
    {
        Mapping mapping => mapping with { Entries = [.. mapping.Entries.Select(entry => Normalize(entry, findings))] },
        Sequence list => list with { Items = [.. list.Items.Select(item => Normalize(item, findings))] },
        Scalar { Text: null or "" } => new Mapping(node.Name, node.Folder, []),
        _ => node,
    };

    private static Entry Normalize(Entry entry, Findings findings)
    {
        var value = entry.Value;
        if (entry.FoldedKey is "TLS" or "ALLOW" or "REMOTEADDRESS" && value is Scalar { Text: null or "" } empty)
        {
            findings.Refuse($"{value.Name} is empty. Fill it in, or leave it out to do without that protection.");
            value = empty with { Text = null };
        }
        else if (value is Scalar { Text: null or "" } blank)
        {
            value = NeverBlank.Contains(entry.FoldedKey) ? blank : blank with { Text = null };
        }
        else if (entry.FoldedKey is "ADDRESS" or "EVENTBUFFER" or "MAXRESPONSESIZE" && value is Scalar number)
        {
            // .NET's other two ways to write hexadecimal.
            value = number.Text?.Trim() switch
            {
                ['#', .. var digits] => number with { Text = "0x" + digits },
                ['&', 'h' or 'H', .. var digits] => number with { Text = "0x" + digits },
                _ => number,
            };
        }
        else if (entry.FoldedKey == "MASTERS" && value is Mapping named)
        {
            value = Normalize(new Sequence(named.Name, named.Folder, [.. named.Entries.Select(master => master.Value)]), findings);
        }
        else
        {
            value = Normalize(value, findings);
        }

        return new(entry.Key, value);
    }

    private static bool TryInterval(Scalar value, out TimeSpan result)
    {
        if (Kinds.Duration.TryParse(value, out result))
        {
            return true;
        }

        // .NET reads 24:00:00 as 24 days, so days count only where they are written as such.
        var parts = value.Text?.Split(':') ?? [];
        return parts.Length > 1 && TimeSpan.TryParse(value.Text, CultureInfo.InvariantCulture, out result)
            && (result.Days == 0 || parts.Length == 4 || parts[0].Contains('.', StringComparison.Ordinal));
    }

    private static bool TryIntervalOrDays(Scalar value, out TimeSpan result)
    {
        var isBareNumber = value.Text?.Trim() is [_, ..] text && text.All(char.IsAsciiDigit);
        return TryInterval(isBareNumber ? value with { Text = value.Text + "d" } : value, out result);
    }

    private static bool TryPeerAddress(Scalar value, [MaybeNullWhen(false)] out IPAddress result) =>
        Kinds.IpAddress.TryParse(value.Text is ['[', .. var inner, ']'] ? value with { Text = inner } : value, out result);

    private static bool TryContentPath(Scalar value, [MaybeNullWhen(false)] out string result)
    {
        if (!Kinds.FilePath.TryParse(value, out result))
        {
            return false;
        }

        result = !File.Exists(result) && File.Exists(value.Text) ? value.Text : result;
        return true;
    }
}
