using System.Buffers.Binary;

namespace Dnp3Outstation.Meters.Profiles.Pm172eh;

/// <summary>
/// The stored form of what masters have written: for each register its index, its start-up value then, and its value, as little-endian
/// 32-bit integers. A register whose start-up value has since been changed takes the new one. Never change this layout.
/// </summary>
internal static class StoredSetup
{
    public const string Key = "pm172eh.setup";

    /// <summary>Where a stored set-up that cannot be used is set aside.</summary>
    public const string DamagedKey = Key + ".damaged";

    private const int EntrySize = 3 * sizeof(int);

    public static byte[] Encode(Setup setup, Setup startUp)
    {
        // With no front panel, a restart is the only way back to DNP3 from another protocol.
        int[] changed = [.. setup.DifferencesFrom(startUp).Where(index => index != setup.Port.Protocol)];
        var octets = new byte[changed.Length * EntrySize];
        for (var n = 0; n < changed.Length; n++)
        {
            var entry = octets.AsSpan(n * EntrySize);
            BinaryPrimitives.WriteInt32LittleEndian(entry, changed[n]);
            BinaryPrimitives.WriteInt32LittleEndian(entry[4..], startUp[changed[n]]);
            BinaryPrimitives.WriteInt32LittleEndian(entry[8..], setup[changed[n]]);
        }

        return octets;
    }

    /// <summary>The set-up in force after a restart, or null if the stored one is damaged or does not fit the start-up settings.</summary>
    public static SetupChange? Decode(ReadOnlySpan<byte> octets, Setup startUp)
    {
        List<(int Index, long Value)> values = [];
        for (; !octets.IsEmpty; octets = octets[EntrySize..])
        {
            if (octets.Length < EntrySize
                || BinaryPrimitives.ReadInt32LittleEndian(octets) is var index && !SetupRegisters.ByIndex.ContainsKey(index))
            {
                return null;
            }

            if (startUp[index] == BinaryPrimitives.ReadInt32LittleEndian(octets[4..]) && index != startUp.Port.Protocol)
            {
                values.Add((index, BinaryPrimitives.ReadInt32LittleEndian(octets[8..])));
            }
        }

        return SetupChange.Restore(startUp, values) is { Fault: null } change ? change : null;
    }
}
