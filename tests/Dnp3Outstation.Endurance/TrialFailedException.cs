namespace Dnp3Outstation.Endurance;

/// <summary>The product has broken a promise.</summary>
internal sealed class TrialFailedException(string message) : Exception(message)
{
    public static void Unless(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new TrialFailedException(otherwise);
        }
    }
}
