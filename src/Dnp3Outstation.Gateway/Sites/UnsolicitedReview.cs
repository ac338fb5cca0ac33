using Dnp3Outstation.Objects;

namespace Dnp3Outstation.Gateway.Sites;

/// <summary>Finds unsolicited responses that are switched on for a device whose implementation table has no way to control them.</summary>
internal static class UnsolicitedReview
{
    public static IEnumerable<string> Warnings(Outstation outstation)
    {
        if (outstation.Masters.Any(master => master.Unsolicited.Enabled)
            && !outstation.Options.AcceptedRequests.Rules.Any(rule => rule.Functions.Contains(FunctionCode.EnableUnsolicited)))
        {
            yield return "Unsolicited responses are on, so the outstation sends a null unsolicited response. But this device refuses "
                + "enable and disable unsolicited (functions 20 and 21) with IIN2.0. To accept them, set protocol.requests=standard.";
        }
    }
}
