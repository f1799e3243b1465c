namespace AuctionPlatform.Server.Tests.Embedded;

/// <summary>A folder as <c>mktemp -d</c> makes it: closed to everyone but its owner.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("auction-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
