namespace Dnp3Outstation.Tool.Output;

internal static class Plural
{
    public static string Of(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
