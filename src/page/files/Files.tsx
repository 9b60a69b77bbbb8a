import { showErrorMessage } from '@jupyterlab/apputils';
import React, { useRef, useState } from 'react';
import { messageOf } from '../../data/client';
import type { ChildRefs, TierDetail } from '../../data/generated';
import type { ITierProps } from '../../tokens';
import { useLab, useResource } from '../../ui/context';
import { Awaited, Button, Hint, Section, TierLink } from '../../ui/controls';
import { Pager } from '../../ui/Pager';
import type { Target } from '../../ui/references';
import { chooseChild } from './ChooseChild';
import { IDropPlace, IIncomingFile, useDrops } from './dropping';
import { Folder } from './Folder';
import { Progress } from './Progress';
import { upload } from './upload';

const DATA_SETS_A_PAGE = 12;

function listed({ names, refs }: ChildRefs): Target[] {
  return names.map((name, index) => ({ name, ref: refs[index] }));
}

/** The files of a tier that has no folder of its own. */
function DataSets({ tiers }: { tiers: readonly Target[] }): JSX.Element {
  const { trans } = useLab();
  const [offset, setOffset] = useState(0);
  return (
    <>
      {tiers.length === 0 && <Hint>{trans.__('No files yet. Drop some here.')}</Hint>}
      <Pager offset={offset} size={DATA_SETS_A_PAGE} total={tiers.length} onChange={setOffset} />
      {tiers.slice(offset, offset + DATA_SETS_A_PAGE).map(tier => (
        <div
          key={tier.ref}
          className="tl-Files-group"
          role="group"
          aria-label={tier.name}
          data-drop-tier={tier.ref}
          data-drop-path=""
        >
          <h4>
            <TierLink tier={tier} />
          </h4>
          <Folder name={tier.ref} path="" isData />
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
  const dataLevelOf = ({ level, sharesFolder }: TierDetail) => {
    const childLevel = project.levels.at(level + 1);
    return sharesFolder && !childLevel?.hasNotebook ? childLevel : undefined;
  };
  const dataLevel = dataLevelOf(tier);
  const dataSets = useResource('children/refs', dataLevel ? { name: tier.ref } : null);

  const destination = async (parent: TierDetail): Promise<Target | undefined> => {
    const type = dataLevelOf(parent)?.type;
    const children = type && (await store.get('children/refs', { name: parent.ref }));
    return children ? chooseChild(lab, { parent, type, existing: listed(children) }) : parent;
  };
  const receive = async (coming: Promise<IIncomingFile[]> | IIncomingFile[], place: IDropPlace) => {
    try {
      const files = await coming;
      if (project.readOnly || files.length === 0) {
        throw new Error(project.readOnly ?? trans.__('There are no files in what was dropped.'));
      }
      const target = await destination(await store.get('tier', { name: place.ref ?? tier.ref }));
      if (target) {
        await upload(lab, target, place.path, files);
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
            <Folder name={tier.ref} path="" isData={level.holdsData} />
          ) : dataSets.data ? (
            <DataSets tiers={listed(dataSets.data)} />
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
