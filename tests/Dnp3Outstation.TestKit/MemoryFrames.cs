namespace Dnp3Outstation.TestKit;

public static class MemoryFrames
{
    /// <summary>The next frame that the outstation has sent, or null.</summary>
    public static WireFrame? TakeFrame(this MemoryConnection connection) => WireFrame.Take([.. connection.ReadFrame()]);
}
