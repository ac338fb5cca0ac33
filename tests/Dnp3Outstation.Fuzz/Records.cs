namespace Dnp3Outstation.Fuzz;

/// <summary>Reads any octets as a list of records: a tag, a length, and that many octets or as many as are left.</summary>
internal static class Records
{
    public static IEnumerable<(byte Tag, byte[] Body)> Read(byte[] input, int start = 0)
    {
        for (var at = start; at + 2 <= input.Length; at += 2 + input[at + 1])
        {
            yield return (input[at], input[(at + 2)..Math.Min(input.Length, at + 2 + input[at + 1])]);
        }
    }

    public static byte[] Write(int tag, byte[] body) => [(byte)tag, (byte)body.Length, .. body];
}
