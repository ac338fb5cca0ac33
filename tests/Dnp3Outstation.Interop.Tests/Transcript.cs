using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Interop.Tests;

/// <summary>Helpers for .frames files: a link frame a line, "&gt;" from the master and "&lt;" from the outstation.</summary>
internal static class Transcript
{
    public static IEnumerable<(bool IsFromMaster, byte[] Octets)> Frames(string path) =>
        File.ReadLines(path).Where(line => line is ['>' or '<', ..]).Select(line => (line[0] == '>', Hex.Parse(line[1..])));

    /// <summary>The frames that the outstation has sent since the last call.</summary>
    public static List<byte[]> TakeFrames(this MemoryConnection connection)
    {
        List<byte[]> frames = [];
        while (connection.TakeFrame() is { } frame)
        {
            frames.Add(frame.ToOctets());
        }

        return frames;
    }
}
