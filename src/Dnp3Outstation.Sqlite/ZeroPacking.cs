namespace Dnp3Outstation.Sqlite;

/// <summary>
/// Leaves the zero octets out of a value. Counts are mostly zeros and change with every commit, so packed they take fewer pages. The first
/// octet says how many octets the last group lacks. Each group of eight is then a mask, lowest bit first, and its octets that are not zero.
/// </summary>
internal static class ZeroPacking
{
    private const int GroupSize = 8;

    public static List<byte> Pack(ReadOnlySpan<byte> value)
    {
        List<byte> packed = [(byte)((GroupSize - (value.Length % GroupSize)) % GroupSize)];
        var maskAt = 0;
        for (var n = 0; n < value.Length; n++)
        {
            if (n % GroupSize == 0)
            {
                maskAt = packed.Count;
                packed.Add(0);
            }

            if (value[n] != 0)
            {
                packed[maskAt] |= (byte)(1 << (n % GroupSize));
                packed.Add(value[n]);
            }
        }

        return packed;
    }

    /// <summary>The octets must be those of <see cref="Pack"/>, which a row's checksum has shown.</summary>
    public static byte[] Unpack(ReadOnlySpan<byte> packed)
    {
        List<byte> value = [];
        var next = 1;
        while (next < packed.Length)
        {
            var mask = packed[next++];
            for (var bit = 0; bit < GroupSize; bit++)
            {
                value.Add((mask & (1 << bit)) == 0 ? (byte)0 : packed[next++]);
            }
        }

        return [.. value[..^packed[0]]];
    }
}
