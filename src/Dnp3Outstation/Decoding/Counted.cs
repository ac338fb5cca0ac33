namespace Dnp3Outstation.Decoding;

internal static class Counted
{
    public static string Of(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
