using System.Security.Cryptography;
using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Machine;
using static System.Environment;
using static System.IO.Path;

namespace AuctionPlatform.Embedded;

/// <summary>
/// The folder of a node that runs its own PostgreSQL: the database, the generated keys and the node's address.
/// </summary>
public sealed class DataFolder
{
    // PostgreSQL's account may pass through a folder of root's, but not list it or read its files.
    private const UnixFileMode Passable =
        PrivateFolder.OwnerOnly | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    // A killed node takes a moment to let go of its files.
    private static readonly TimeSpan LockTimeout = TimeSpan.FromSeconds(2);

    public DataFolder(string path) =>
        Path = string.IsNullOrWhiteSpace(path)
            ? throw new StartupException("The data folder's path is empty. Name a folder with --data.")
            : TrimEndingDirectorySeparator(GetFullPath(path));

    /// <summary>
    /// One folder for each user. Root's is outside its home, which PostgreSQL's account cannot enter.
    /// </summary>
    public static string DefaultPath =>
        ServerAccount.WeAreRoot ? "/var/lib/auction-platform" : UserFolder("auction-platform");

    public string Path { get; }

    public bool HasDatabase => Directory.Exists(ServerPath);

    public bool HasMasterKey => File.Exists(MasterKeyPath);

    internal string ServerPath => Combine(Path, "postgres");

    private string LockPath => Combine(Path, "node.lock");

    private string UrlPath => Combine(Path, "url");

    private string OperatorKeyPath => Combine(Path, "operator.key");

    private string MasterKeyPath => Combine(Path, "master.key");

    private string PasswordPath => Combine(Path, "database.password");

    /// <summary>Makes an empty folder, which the caller deletes.</summary>
    public static string NewTemporaryPath()
    {
        var path = Directory.CreateTempSubdirectory("auction-").FullName;
        if (!OperatingSystem.IsWindows() && ServerAccount.WeAreRoot)
        {
            File.SetUnixFileMode(path, Passable);
        }

        return path;
    }

    /// <summary>Claims the folder until the result is disposed or the process ends, however it ends.</summary>
    public IDisposable Lock() =>
        Explained<IDisposable>(() =>
        {
            Create();
            var giveUpAt = TickCount64 + LockTimeout.TotalMilliseconds;
            while (TickCount64 < giveUpAt)
            {
                if (TryLock() is { } held)
                {
                    return held;
                }

                Thread.Sleep(50);
            }

            throw new StartupException(
                $"Another node is already using the data folder {Path}. Stop it, or name another folder with --data."
            );
        });

    public string OperatorKey() => ReadOrGenerate(OperatorKeyPath, NewToken);

    /// <summary>The base64 of 32 bytes. Ask for it before the database is first started.</summary>
    public string MasterKey()
    {
        var path = MasterKeyPath;
        var key = ReadOrGenerate(path, () =>
            HasDatabase
                ? throw new StartupException(
                    $"{Path} holds a database but no master key, and a new key could not open its bids. "
                        + $"Set AUCTION_MASTER_KEY to the key it was made with, or put back {path}."
                )
                : Convert.ToBase64String(RandomNumberGenerator.GetBytes(32))
        );

        return Convert.TryFromBase64String(key, new byte[32], out var length) && length == 32
            ? key
            : throw new StartupException(
                $"The master key in {path} is not 32 bytes in base64. Put back the original file."
            );
    }

    /// <summary>
    /// Puts a new master key in the place of the folder's own. Backups may need the old one, so it is kept beside it.
    /// </summary>
    /// <returns>The old key's file, or null if the folder holds no key or this one.</returns>
    public string? ReplaceMasterKey(string key)
    {
        if (PrivateFile.Read(MasterKeyPath) is not { } old || old == key)
        {
            return null;
        }

        var retired = $"{MasterKeyPath}.{EventStore.Sealing.MasterKey.Parse(old).Fingerprint}.old";
        PrivateFile.Write(retired, old);
        PrivateFile.Write(MasterKeyPath, key);
        return retired;
    }

    /// <summary>Tells client commands on this machine where the node listens.</summary>
    public void PublishUrl(string url)
    {
        Create();
        PrivateFile.Write(UrlPath, url);
    }

    public string? FindUrl() => Find(UrlPath);

    public string? FindOperatorKey() => Find(OperatorKeyPath);

    internal static string UserFolder(string name) =>
        Combine(GetFolderPath(SpecialFolder.LocalApplicationData, SpecialFolderOption.DoNotVerify), name);

    internal string DatabasePassword() =>
        ReadOrGenerate(PasswordPath, () =>
            HasDatabase
                ? throw new StartupException($"{Path} holds a database but not its password. Put back {PasswordPath}.")
                : NewToken()
        );

    internal string? FindDatabasePassword() => Find(PasswordPath);

    internal bool IsLocked()
    {
        using var held = TryLock();
        return held is null;
    }

    internal StartupException Unusable(Exception cause) =>
        new(
            $"The data folder {Path} cannot be used: {cause.Message.TrimEnd('.')}. "
                + "Name a folder that you can write to with --data."
        );

    private static string NewToken() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    private static string? Find(string path)
    {
        try
        {
            return PrivateFile.Read(path) is { Length: > 0 } line ? line : null;
        }
        catch (UnauthorizedAccessException)
        {
            return null;
        }
    }

    private FileStream? TryLock()
    {
        try
        {
            return PrivateFile.Open(LockPath, FileMode.OpenOrCreate);
        }
        catch (IOException) when (File.Exists(LockPath))
        {
            return null;
        }
    }

    private string ReadOrGenerate(string path, Func<string> generate) =>
        Explained(() =>
        {
            if (PrivateFile.Read(path) is { Length: > 0 } found)
            {
                return found;
            }

            var made = generate();
            Create();
            PrivateFile.Write(path, made);
            return made;
        });

    private void Create()
    {
        if (Directory.Exists(Path))
        {
            return;
        }

        PrivateFolder.Create(Path, ServerAccount.WeAreRoot ? Passable : PrivateFolder.OwnerOnly);
        DirectoryHandle.Flush(GetDirectoryName(Path)!);
    }

    private T Explained<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unusable(error);
        }
    }
}
