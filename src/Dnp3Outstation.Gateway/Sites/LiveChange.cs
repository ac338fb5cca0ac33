using Dnp3Outstation.Options;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>
/// How a running outstation serves a new configuration without being replaced: masters come and go, and its channels may get other
/// allow-lists and certificates. Everything else is left to <see cref="Changeover"/>, which replaces the outstation.
/// </summary>
internal sealed record LiveChange(Outstation Outstation, MasterOptions[] Added, string[] Removed, bool ChangesChannels)
{
    public bool ChangesNothing => Added.Length + Removed.Length == 0 && !ChangesChannels;

    /// <summary>Works out the change, and alters nothing.</summary>
    /// <param name="running">The running outstation.</param>
    /// <param name="next">Its successor, with a trial build that shows the new settings to be valid.</param>
    /// <returns>Null if the outstation must be replaced.</returns>
    public static LiveChange? Prepare(SiteOutstation running, SiteOutstation next)
    {
        if (!IsSameButForMasters(running, next))
        {
            return null;
        }

        var change = new LiveChange(running.Outstation, [], [], ChangesChannels: !running.Channels.ToHashSet().SetEquals(next.Channels));
        return running.Section.MasterFingerprints.SequenceEqual(next.Section.MasterFingerprints)
            ? change
            : change.WithMasters(running.Section.MasterFingerprints, next.Section.MasterFingerprints, next.Outstation.Masters);
    }

    /// <summary>Run once the reload can no longer fail. The channels are changed by their pool.</summary>
    public void Apply()
    {
        Array.ForEach(Added, master => Outstation.AddMaster(master.Address, _ => master));
        Array.ForEach(Removed, Outstation.RemoveMaster);
    }

    // Profiles, meters and channels are the same objects as long as they can go on running.
    private static bool IsSameButForMasters(SiteOutstation running, SiteOutstation next) =>
        running.Address == next.Address
        && running.Folder == next.Folder
        && running.Profile == next.Profile
        && running.Meter == next.Meter
        && running.Channels.Select(each => each.Channel).ToHashSet().SetEquals(next.Channels.Select(each => each.Channel))
        && running.Section.Fingerprint == next.Section.Fingerprint;

    private LiveChange? WithMasters(IReadOnlyList<string> before, IReadOnlyList<string> after, IReadOnlyList<MasterOptions> wanted)
    {
        // A program may have added masters of its own, and a name such as "1#2" goes by the order and not by the settings.
        var present = Outstation.Masters.ToDictionary(master => master.Name!);
        if (wanted.Count != after.Count || present.Values.Concat(wanted).Any(master => master.Name!.Contains('#')))
        {
            return null;
        }

        var staying = wanted.Zip(after).Where(pair => present.ContainsKey(pair.First.Name!)).ToList();
        return staying.Count > 0 && staying.TrueForAll(pair => before.Contains(pair.Second) && HasSameAddress(pair.First))
            ? this with
            {
                Added = [.. wanted.Where(master => !present.ContainsKey(master.Name!))],
                Removed = [.. present.Keys.Except(wanted.Select(master => master.Name!))],
            }
            : null;

        // A master that is alone takes these from the device, and one of several does not.
        bool HasSameAddress(MasterOptions master) =>
            present[master.Name!].Address == master.Address && present[master.Name!].AnswerAny == master.AnswerAny;
    }
}
