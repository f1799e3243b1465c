using System.Text;

namespace AuctionPlatform.Fuzzing;

/// <summary>A parser under test. Any exception out of <see cref="Run"/> is a find.</summary>
internal abstract class Target
{
    /// <summary>Sound inputs to start from. Paths are from the repository's root.</summary>
    public abstract IEnumerable<byte[]> Seeds { get; }

    public abstract void Run(byte[] input);

    protected static IEnumerable<byte[]> Texts(params string[] texts) => texts.Select(Encoding.UTF8.GetBytes);

    protected static string PathOfReleased(string release, string name) =>
        Path.Combine("tests/AuctionPlatform.Server.Tests/Releases", release, name);

    /// <summary>Runs a parser, which may refuse its input in the documented way and in no other.</summary>
    protected static void MayRefuse<TRefusal>(Action parse)
        where TRefusal : Exception
    {
        try
        {
            parse();
        }
        catch (TRefusal refusal)
        {
            Require(refusal.Message.Length > 0, "A refusal names its cause.");
        }
    }

    protected static void Require(bool holds, string rule)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"This does not hold: {rule}");
        }
    }
}
