import { showErrorMessage } from '@jupyterlab/apputils';
import React, { useRef, useState } from 'react';
import { messageOf } from '../../data/client';
import type { ITierProps } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Button, Hint, Section, TierLink } from '../../ui/controls';
import { Pager } from '../../ui/Pager';
import { chooseChild } from './ChooseChild';
import { IDropPlace, IIncomingFile, useDrops } from './dropping';
import { Folder } from './Folder';
import { Progress } from './Progress';
import { upload } from './upload';

const DATA_SETS_A_PAGE = 12;

/** The files of a tier that has no folder of its own. */
function DataSets({ names }: { names: readonly string[] }): JSX.Element {
  const { trans } = useLab();
  const [offset, setOffset] = useState(0);
  return (
    <>
      {names.length === 0 && <Hint>{trans.__('No files yet. Drop some here.')}</Hint>}
      <Pager offset={offset} size={DATA_SETS_A_PAGE} total={names.length} onChange={setOffset} />
      {names.slice(offset, offset + DATA_SETS_A_PAGE).map(name => (
        <div
          key={name}
          className="tl-Files-group"
          role="group"
          aria-label={name}
          data-drop-tier={name}
          data-drop-path=""
        >
          <h4>
            <TierLink name={name} />
          </h4>
          <Folder name={name} path="" isData />
        </div>
      ))}
    </>
  );
}

export default function Files({ tier, level, project }: ITierProps): JSX.Element {
  const lab = useLab();
  const { store, trans } = lab;
  const section = useRef<HTMLDivElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const childLevel = project.levels.at(tier.level + 1);
  const dataLevel = tier.sharesFolder && !childLevel?.hasNotebook ? childLevel : undefined;
  const dataSets = useResource('children/names', dataLevel ? { name: tier.name } : null);

  const askForDataSet = async (type: string) => {
    const { names } = await store.get('children/names', { name: tier.name });
    return chooseChild(lab, { parent: tier.name, type, existing: names });
  };
  const receive = async (coming: Promise<IIncomingFile[]> | IIncomingFile[], place: IDropPlace) => {
    try {
      const files = await coming;
      if (project.readOnly || files.length === 0) {
        throw new Error(project.readOnly ?? trans.__('There are no files in what was dropped.'));
      }
      const name = place.name ?? (dataLevel ? await askForDataSet(dataLevel.type) : tier.name);
      if (name !== undefined) {
        await upload(lab, name, place.path, files);
      }
    } catch (error) {
      await showErrorMessage(trans.__('Upload'), messageOf(error));
    }
  };
  useDrops(section, (files, place) => void receive(files, place));

  const uploadButton = (
    <Button disabled={project.readOnly !== null} onClick={() => picker.current!.click()}>
      {trans.__('Upload')}
    </Button>
  );
  return (
    <>
      <div className="tl-Files" ref={section}>
        <Section title={trans.__('Files')} actions={uploadButton}>
          {!dataLevel ? (
            <Folder name={tier.name} path="" isData={level.holdsData} />
          ) : dataSets.data ? (
            <DataSets names={dataSets.data.names} />
          ) : (
            <Awaited error={dataSets.error} />
          )}
        </Section>
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            void receive(
              Array.from(target.files!, file => ({ path: file.name, file })),
              { path: '' }
            );
            target.value = ''; // So that the same file can be chosen again.
          }}
        />
      </div>
      <Progress />
    </>
  );
}
