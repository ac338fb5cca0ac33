namespace Dnp3Outstation.Points;

/// <summary>The class in which a point's events are reported.</summary>
public enum EventClass
{
    /// <summary>The point makes no events.</summary>
    None,

    /// <summary>Class 1, usually the most urgent.</summary>
    Class1,

    /// <summary>Class 2.</summary>
    Class2,

    /// <summary>Class 3, usually the least urgent.</summary>
    Class3,
}
