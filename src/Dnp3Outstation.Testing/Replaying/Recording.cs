using Dnp3Outstation.Decoding;
using Dnp3Outstation.Link;

namespace Dnp3Outstation.Testing;

/// <summary>The fragments that passed between one master and one outstation, from a transcript, a trace or a capture.</summary>
public sealed class Recording
{
    /// <summary>Picks one conversation out of decoded traffic.</summary>
    /// <param name="findings">What <see cref="Capture"/> or a <see cref="TrafficDecoder"/> found.</param>
    /// <param name="outstation">The recorded outstation's link address. It is needed only if there are several.</param>
    /// <param name="master">The recorded master's link address. It is needed only if there are several.</param>
    /// <exception cref="InvalidDataException">There is no such conversation, or more than one.</exception>
    public Recording(IEnumerable<Finding> findings, int? outstation = null, int? master = null)
    {
        List<Finding> all = [.. findings];
        var fragments = all.OfType<FoundFragment>()
            .Where(found => (master ?? MasterOf(found)) == MasterOf(found))
            .Where(found => IsForAny(found) || (outstation ?? OutstationOf(found)) == OutstationOf(found))
            .ToList();
        var pairs = fragments.Where(found => !IsForAny(found)).Select(found => (Master: MasterOf(found), Outstation: OutstationOf(found)))
            .Distinct().ToList();
        if (pairs.Count > 1)
        {
            var names = pairs.Select(pair => $"master {pair.Master} with outstation {pair.Outstation}");
            throw new InvalidDataException(
                $"The recording has several conversations: {string.Join(", ", names)}. Give the addresses of one.");
        }

        Fragments = pairs is [var only] ? fragments.FindAll(found => MasterOf(found) == only.Master) : fragments;
        Faults = [.. all.OfType<FoundFault>()];
        if (Fragments.Count == 0)
        {
            var parties = (outstation ?? master) is null ? "" : " with those addresses";
            var fault = Faults is [var first, ..] ? $"At {first.Place}: {first.Message}." : "It needs whole frames, from 05 64 on.";
            throw new InvalidDataException($"The recording has no DNP3 fragment{parties}. {fault}");
        }
    }

    /// <summary>The requests and the answers, in the order recorded.</summary>
    public IReadOnlyList<FoundFragment> Fragments { get; }

    /// <summary>What could not be decoded, and so is not replayed.</summary>
    public IReadOnlyList<FoundFault> Faults { get; }

    /// <summary>Reads a file in any format that <see cref="Capture"/> knows.</summary>
    /// <param name="path">A pcap or pcapng file, a transcript with a frame on each line, a trace or a log.</param>
    /// <param name="outstation">The recorded outstation's link address. It is needed only if there are several.</param>
    /// <param name="master">The recorded master's link address. It is needed only if there are several.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or does not have exactly one such conversation.</exception>
    public static Recording Load(string path, int? outstation = null, int? master = null) => new(Capture.Read(path), outstation, master);

    /// <summary>Reads a transcript with frames in hex.</summary>
    /// <exception cref="InvalidDataException">It does not have exactly one conversation.</exception>
    public static Recording Parse(string transcript) => new(Capture.Parse(transcript));

    /// <summary>Whether it is a broadcast, or for the self address.</summary>
    internal static bool IsForAny(FoundFragment found) => OutstationOf(found) > LinkAddress.MaxValue;

    // The function tells the sender, since some devices set the DIR bit wrongly.
    private static int MasterOf(FoundFragment found) => found.Fragment.IsResponse ? found.LastFrame.Destination : found.LastFrame.Source;

    private static int OutstationOf(FoundFragment found) =>
        found.Fragment.IsResponse ? found.LastFrame.Source : found.LastFrame.Destination;
}
